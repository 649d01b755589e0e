import click


@click.group()
def ipm() -> None: ...
