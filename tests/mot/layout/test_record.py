"""Our formulas are still known after a spreadsheet program has saved them."""

import hashlib

import pytest

from mot_excel.mot.layout.record import Record, fingerprint
from mot_excel.spreadsheet.cells import Cell
from mot_excel.spreadsheet.references import shape


@pytest.mark.parametrize(
    ("written", "saved"),
    [
        ('IF(K8="12",12.0,K8)/MAX(A1,1E-99)', 'IF(K8="12",12,K8)/MAX(A1,1E-099)'),
        ('IF(H8="4,4 %",0.044000000000000004,H8)*2', 'IF(H8="4,4 %",0.044,H8)*2'),
        ('IF(G8="0,00001",1e-05,G8)*1.33333333333333', 'IF(G8="0,00001",0.00001,G8)*1.33333333333333'),
        ("AND(A1=0,TRUE)", "AND(A1=0,TRUE())"),
    ],
)
def test_respelled_numbers(written, saved):
    as_first_released = hashlib.sha256(f"beta {shape(written)}".encode()).hexdigest()[:10]
    for recorded in (fingerprint("beta", written), as_first_released):
        record = Record(formulas=frozenset([recorded]))
        known = [record.wrote("beta", Cell("", 1, 1, formula=each)) for each in (written, saved, f"{saved}*1.1")]
        assert known == [True, True, False]


@pytest.mark.parametrize(
    "lost", ["#REF!", "$#REF!$8", "$W#REF!", "#REF!:#REF!", "'All adults'!#REF!", "Main!#ref!", "#REF!#REF!"]
)
def test_deleted_cells(lost):
    record = Record(formulas=frozenset([fingerprint("beta", "G15*(1-N(W15))")]))
    formulas = (f"G15*(1-N({lost}))", f"G15*(1-N({lost}))*2", f"G15*(1-N({lost}+1))")
    assert [record.wrote("beta", Cell("", 1, 1, formula=each)) for each in formulas] == [True, False, False]
