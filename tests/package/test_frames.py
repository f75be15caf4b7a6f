"""treesolve.solve, on pandas' DataFrames."""

import numpy as np
import pandas
import pytest
from pytest import approx

import treesolve

# The long form keeps these names apart from the keywords of a table.
UNKNOWNS = ["z", "b", 'sigma, "high"']
ROWS = ["r3", "=r1", "r2", "r0"]
A = pandas.DataFrame([[0, 0, 1], [0, 2, 0], [1, 1, 0], [1, 0, 1]], ROWS, UNKNOWNS)
B = pandas.Series([3.0, 4.0, 3.5, 4.0], ROWS)


def test_rows_are_matched_by_label_and_x_is_in_the_order_of_the_columns() -> None:
    sigma = pandas.Series([1, 2, 3, 4], ROWS)
    result = treesolve.solve(A, B[::-1], sigma=sigma.sort_index(), nodes=2, estimates=True)
    weighted = A.to_numpy() / sigma.to_numpy()[:, None]
    assert result.unknowns == UNKNOWNS
    assert result.x == approx(np.linalg.pinv(weighted) @ (B / sigma).to_numpy())
    assert result.std_error == approx(np.sqrt(np.diag(np.linalg.inv(weighted.T @ weighted))))
    assert treesolve.solve(A, B, exclude=["r0"]).x == approx([1.5, 2, 3])


def test_a_start_follows_the_columns() -> None:
    a = pandas.DataFrame([[1, 1]], columns=[2, 1])
    assert treesolve.solve(a, [4], x0=[2, 0]).x == approx([3, 1])
    assert treesolve.solve(a, [4], x0=pandas.Series({"1": 0, "2": 2})).x == approx([3, 1])


def test_labels_that_do_not_match_are_refused() -> None:
    for a, b, cause in (
        (A, B.reset_index(drop=True), "only one of A and b has a row labelled 0"),
        (A.rename(columns={"z": "b"}), B, "more than one column named 'b'"),
        (A.rename(index={"r0": "r2"}), B.to_numpy(), "more than one row named 'r2'"),
        (A.replace(0, np.nan), B, "fillna"),
    ):
        with pytest.raises(treesolve.BadInput, match=cause):
            treesolve.solve(a, b)


def test_a_whole_table_is_read_as_its_file_would_be() -> None:
    table = pandas.DataFrame(
        {
            "site": ["mill", "mill", "farm", "farm"],
            "in": [1, 1, None, None],
            "out": [-1, None, 1, 1],
            "b": [0, 10, 12, np.nan],
            "sigma": [0, 1, "0%+1", 1],
            "note": ["balance", "new", "old", "broken"],
        }
    )
    result = treesolve.solve(table, by="site", residuals=True)
    assert result.to_pandas()["value"].to_dict() == approx({"in": 11, "out": 11})
    assert [(row["node"], row["id"]) for row in result.skipped] == [("farm", "3")]
    assert any("'note'" in warning for warning in result.warnings)
