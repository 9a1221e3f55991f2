import json

from vaarweg.commands.inspect import inspect


def test_inspect_prints_text_or_json(tmp_path, capsys):
    (tmp_path / "log").write_text("$HEHDT,0.0,T*2F\n$HEHDT,1.0,T*2F\n")
    inspect(tmp_path / "log", as_json=True)
    printed = json.loads(capsys.readouterr().out)
    assert (printed["own_headings"], printed["skipped"]) == (1, {"bad checksum": 1})
    inspect(tmp_path / "log")
    assert capsys.readouterr().out.split()[-3:] == ["bad", "checksum", "1"]
