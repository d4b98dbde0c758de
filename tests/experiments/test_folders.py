import pytest

from ecgkit import EcgkitError
from ecgkit.experiments.folders import list_records, listed_patients

pytestmark = pytest.mark.slow

SHEET = "record,patient\na,Ada\nb,ada\n"


@pytest.fixture
def folder(tmp_path):
    """Two records, and other files by name. Listing opens none but the sheet."""

    def make(others, below=""):
        own = dict.fromkeys(
            (below + name for name in ("a.hea", "a.ATR", "b.edf", "b.LABELS.CSV")), ""
        )
        for name, text in (own | others).items():
            (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
            if (tmp_path / name).exists():
                pytest.skip("this disk ignores capitals")
            (tmp_path / name).write_text(text)
        return str(tmp_path)

    return make


def patients(folder):
    return listed_patients(folder, list_records(folder, "atr"))


@pytest.mark.parametrize("name", ["patients.csv", "Patients.csv", "PATIENTS.CSV"])
def test_the_sheet_and_the_labels_are_found_in_any_case(folder, name):
    made = folder({name: SHEET, "patients.xlsx": "what it was saved from"})
    assert patients(made) == {"a": "ada", "b": "ada"}
    labels = [one.labels.name for one in list_records(made, "atr").values()]
    assert labels == ["a.ATR", "b.LABELS.CSV"]


def test_a_sheet_between_the_folder_and_its_records_is_read(folder):
    made = folder({"study/Patients.csv": "record,patient\necg/a,Ada\n"}, below="study/ecg/")
    assert patients(made) == {"a": "ada"}


@pytest.mark.parametrize(
    "name", ["patients.xlsx", "Patients.tsv", "patient.csv", "patients.csv.txt", "patients (1).csv"]
)
def test_a_sheet_under_a_near_name_is_not_passed_over(folder, name):
    with pytest.raises(EcgkitError, match=r"would not be read.*save it as patients\.csv"):
        patients(folder({name: SHEET}))


def test_a_labelled_recording_may_be_called_patient(folder):
    assert patients(folder({"patient.csv": "", "patient.labels.csv": "", "patient2.csv": ""})) == {}


@pytest.mark.parametrize(
    "others",
    [{"patients.csv": SHEET, "Patients.csv": SHEET}, {"b.labels.csv": ""}, {"b.EDF": ""}],
)
def test_two_names_that_differ_only_in_case_are_refused(folder, others):
    with pytest.raises(EcgkitError, match="differ only in their capital letters"):
        patients(folder(others))


def test_a_record_has_one_patient(folder):
    with pytest.raises(EcgkitError, match=r"line 4.*another patient"):
        patients(folder({"patients.csv": SHEET + "a,Bob\n"}))


@pytest.mark.parametrize("name", ["\x1b[31mAda\x1b[0m", "<b>Ada</b>", "**Ada**", "A\tda"])
def test_what_pasting_leaves_in_a_name_makes_no_second_patient(folder, name):
    made = folder({"patients.csv": f"record,patient\na,Ada\nb,{name}\n"})
    assert patients(made) == {"a": "ada", "b": "ada"}
