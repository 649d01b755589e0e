import click


@click.command()
def contact_rate() -> None: ...
