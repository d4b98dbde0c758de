import numpy as np
import pytest

from ecgkit.views import upload as module
from ecgkit.views.upload import Upload


@pytest.fixture
def upload(monkeypatch):
    monkeypatch.setattr(module, "PIECE_BYTES", 7)
    made = Upload("Upload", multiple=True)
    made.asked = []
    made.send = made.asked.append
    return made


def offer(upload, files, number=1):
    sizes = list(map(len, files.values()))
    upload._handle_custom_msg({"id": number, "names": list(files), "sizes": sizes}, [])


def serve(upload, files):
    """What the page does."""
    while "file" in (asked := upload.asked[-1]):
        piece = list(files.values())[asked["file"]][asked["start"] : asked["stop"]]
        upload._handle_custom_msg({"id": asked["id"], "file": asked["file"]}, [memoryview(piece)])


@pytest.mark.parametrize("sizes", [[0], [6], [7], [8], [100, 0, 14]])
def test_files_arrive_whole_and_twice_and_stay_out_of_the_widgets_state(upload, sizes):
    rng, taken = np.random.default_rng(0), []
    files = {f"{place}.dat": rng.bytes(size) for place, size in enumerate(sizes)}
    upload.observe(lambda change: change["new"] and taken.append(upload.take()), "value")
    for number in 1, 2:
        offer(upload, files, number)
        serve(upload, files)
    assert taken == [files, files]
    assert "value" not in upload.get_state()


def test_the_limit_counts_all_files_and_the_next_upload_works(upload):
    half = module.LARGEST_MB * 10**6 // 2
    upload._handle_custom_msg({"id": 1, "names": ["a", "b"], "sizes": [half, half + 1]}, [])
    assert f"251 MB, and the limit is {module.LARGEST_MB} MB" in upload.asked[-1]["refused"]
    offer(upload, files := {"small": b"1,2"}, 2)
    serve(upload, files)
    assert upload.take() == files


def test_a_late_piece_of_an_abandoned_upload_is_dropped(upload):
    offer(upload, {"first": b"x" * 20}, 1)
    offer(upload, files := {"second": b"y" * 20}, 2)
    upload._handle_custom_msg({"id": 1, "file": 0}, [memoryview(b"x" * 7)])
    serve(upload, files)
    assert upload.take() == files
