import csv

from rfidtui.core.events import Sighting, TagEvent
from rfidtui.core.identity import Tag
from rfidtui.jobs.export import CSV, export_moves, export_tags
from rfidtui.jobs.tag_table import TagTable


def test_a_spreadsheet_finds_no_number_and_no_formula_in_ids_and_text(tmp_path):
    table, path = TagTable(), tmp_path / "tags.csv"
    tag = Tag(1, bytes.fromhex("00123E45"), "@chip", b"=1+1,\n")
    table.add(TagEvent(0.0, Sighting.ARRIVED, tag))
    for export, rows in ((export_tags, table.rows()), (export_moves, table.moves)):
        export(path, rows, CSV)
        [row] = csv.DictReader(path.read_text().splitlines())
        cells = [row[key] for key in ("uid", "chip", "data", "text")]
        assert cells == ["0x00123E45", "'@chip", "0x3D312B312C0A", "'=1+1,."]
