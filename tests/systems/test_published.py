from ecgkit.evaluation import compare, confusion
from ecgkit.systems import published_accuracy

RESULTS = {"oaa-smote": confusion(list("NNV"), list("NVV"))}


def test_real_data_gets_the_papers_figure_for_its_protocol(monkeypatch, tmp_path):
    monkeypatch.setenv("ECGKIT_DATA", str(tmp_path))
    for protocol, figure in {"intra": 99.32, "inter": 94.69}.items():
        table = compare(RESULTS, published_accuracy("ssae", protocol))
        assert table["published"].dropna().to_dict() == {"oaa-smote": figure}
        assert table.columns.name is None


def test_simulated_data_gets_no_published_figure(monkeypatch):
    monkeypatch.setenv("ECGKIT_DATA", "simulated")
    assert published_accuracy("ssae", "intra") == {}
    assert "published" not in compare(RESULTS, {"oaa-smote": 99.32})
