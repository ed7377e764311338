"""A table has the same columns and types whether it comes as text, as Parquet or as a DataFrame."""

import gzip
import io
from datetime import date, datetime, timedelta, timezone
from decimal import Decimal

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from kronbook.core.convert.dates import dates_of
from kronbook.formats.tables import read_table
from kronbook.formats.text.dialect import Options

TEXT = """id,zip,age,paid,member,born,seen,town
1,02134,31,9.99,true,1642-05-14,2024-03-14T14:30:00+01:00,San Jose
2,10001,NULL,0.5,,1990-01-31,2024-03-15T00:00:00Z,NULL
3,\\N,58,NA,FALSE,,2024-03-16T01:00:00-02:00,Nan
"""
RIGHT = pd.DataFrame(
    {
        "id": [1, 2, 3],
        "zip": pd.Series(["02134", "10001", None], dtype=object),
        "age": pd.array([31, None, 58]),
        "paid": [9.99, 0.5, np.nan],
        "member": pd.array([True, None, False]),
        "born": np.array(["1642-05-14", "1990-01-31", "NaT"], "M8[s]"),
        "seen": np.array(["2024-03-14T13:30", "2024-03-15", "2024-03-16T03:00"], "M8[s]"),
        "town": pd.Series(["San Jose", None, "Nan"], dtype=object),
    }
)
OBJECTS = RIGHT.assign(
    paid=[Decimal("9.99"), Decimal("0.50"), None],
    born=[date(1642, 5, 14), date(1990, 1, 31), None],
    seen=RIGHT.seen.dt.tz_localize("UTC").dt.tz_convert("+05:30"),
)


@pytest.fixture
def read(tmp_path):
    def read(data, name="table.csv", **options):
        (tmp_path / name).write_bytes(data.encode() if isinstance(data, str) else data)
        return read_table(tmp_path / name, Options(**options))

    return read


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(
    "data",
    [
        TEXT,
        TEXT.replace(",", "\t"),
        TEXT.replace(",", "::"),
        TEXT.replace(",", ";").replace(".", ",").encode("utf-16"),
        gzip.compress(TEXT.encode()),
        "Members of the club,,,,,,,\n\n" + TEXT + "Total,,,10.49,,,,\n",
        "Who,,,What,,,,\n" + TEXT,
        TEXT.replace("town\n", "town\n,,years,$,,,,\n"),
        TEXT.replace("9.99", "$9.99").replace("0.5", "$0.50"),
        TEXT.replace("\n", ",,\r\n") + "(3 rows)\r\n",
    ],
    ids=range(10),
)
def test_text(read, data):
    pd.testing.assert_frame_equal(read(data), RIGHT)


def test_frames():
    for frame in RIGHT, OBJECTS, RIGHT.astype(object), pd.read_csv(io.StringIO(TEXT)):
        pd.testing.assert_frame_equal(read_table(frame), RIGHT)
    assert read_table(RIGHT.set_index("id")).index.tolist() == [1, 2, 3]


def test_parquet_and_arrow(read):
    arrow = pytest.importorskip("pyarrow")
    for frame in OBJECTS, pd.read_csv(io.StringIO(TEXT), dtype=str):
        pd.testing.assert_frame_equal(read(data := frame.to_parquet(), "table.parquet"), RIGHT)
        for table in pd.read_parquet(io.BytesIO(data), dtype_backend="pyarrow"), arrow.table(frame):
            pd.testing.assert_frame_equal(read_table(table), RIGHT)
    assert read_table(arrow.table({"id": [2**60 + 1, None]})).id[0] == 2**60 + 1


@pytest.mark.parametrize(
    ("text", "columns"),
    [
        ("name,party\nAda,red\nBo,blue", {"name": ["Ada", "Bo"], "party": ["red", "blue"]}),
        ("Ada,red\nBo,red", {0: ["Ada", "Bo"], 1: ["red", "red"]}),
        ("2 51 13\n2 52 11", {0: [2, 2], 1: [51, 52], 2: [13, 11]}),
        ('town\nSan Jose\n"Paris, Texas"', {"town": ["San Jose", "Paris, Texas"]}),
        ("colour,n\n#f00,1\n#0f0,2", {"colour": ["#f00", "#0f0"], "n": [1, 2]}),
        ("5\n7", {0: [5, 7]}),
        ("id,name\n", {"id": [], "name": []}),
        (",name\n0,Ada\n1,Bo", {"Unnamed: 0": [0, 1], "name": ["Ada", "Bo"]}),
        ("land,phone\nNA,+26461000000\nZA,", {"land": ["NA", "ZA"], "phone": ["+26461000000", None]}),
        ('id,note\n1,"a,\nb"\n2,#c', {"id": [1, 2], "note": ["a,\nb", "#c"]}),
    ],
)
def test_shapes(read, text, columns):
    assert read(text).to_dict("list") == columns


def test_a_column_in_doubt_stays_text_and_says_how_to_settle_it(read):
    text = "paid;day\n1.250;03/04/2024\n3;05/04/2024"
    with pytest.warns(UserWarning) as caught:
        assert read(text).values.tolist() == [["1.250", "03/04/2024"], ["3", "05/04/2024"]]
    assert "decimal=','" in str(caught[0].message) and "dayfirst=True" in str(caught[1].message)
    assert read(text, decimal=",", dayfirst=True).values.tolist()[0] == [1250, pd.Timestamp("2024-04-03")]


@settings(derandomize=True, deadline=None, max_examples=50)
@given(st.datetimes(datetime(1000, 1, 2), datetime(9999, 1, 1)), st.integers(-720, 840))
def test_dates_as_python_spells_them(moment, minutes):
    local = moment.replace(tzinfo=timezone(timedelta(minutes=minutes)))
    utc = np.datetime64(moment - timedelta(minutes=minutes))
    for layout in "%Y-%m-%dT%H:%M:%S.%f%z", "%B %d, %Y at %I:%M:%S.%f %p %Z", "%d.%m.%Y %H:%M:%S,%f GMT%z":
        assert dates_of([local.strftime(layout)])[0] == utc
    assert dates_of([local.strftime("%a %b %d %H:%M:%S %z %Y")])[0] == utc.astype("M8[s]")
