import multiprocessing
import os
import pickle
import signal
import subprocess
import sys
import threading
import time

import directrix
import pytest


def test_an_element_without_a_mesh_is_a_warning_from_every_call(damaged, tmp_path):
    calls = [
        lambda: list(damaged.meshes()),
        lambda: damaged.write(tmp_path / "a.glb"),
        lambda: damaged.render(size=(64, 64)),
        damaged.quantities,
    ]
    for call in calls:
        with pytest.warns(directrix.IncompleteWarning, match="column") as caught:
            call()
        [found] = caught[0].message.diagnostics
        assert (found.rule, found.entity, found.global_id) == ("Degenerate", 21, "column")
        assert caught[0].filename == __file__
    assert damaged.check() == [found]


def test_errors_carry_their_diagnostics(damaged, tmp_path):
    with pytest.raises(directrix.ModelError, match="not IFC") as caught:
        directrix.open(b"solid cube")
    assert pickle.loads(pickle.dumps(caught.value)).diagnostics[0].rule == "Syntax"
    with pytest.raises(directrix.ModelError) as caught:
        damaged.write(tmp_path / "a.glb", include="column")
    assert {found.rule for found in caught.value.diagnostics} == {"NothingToMesh", "Degenerate"}
    assert not list(tmp_path.iterdir())
    with pytest.raises(FileNotFoundError, match="missing.ifc"):
        directrix.open(tmp_path / "missing.ifc")


def test_limits_hold_for_every_call_unless_it_gives_others(text):
    model = directrix.open(text.encode(), max_triangles=10)
    with pytest.raises(directrix.ModelError, match="`max_triangles`"):
        model.meshes()
    assert len(list(model.meshes(max_triangles="1K"))) == 3


@pytest.mark.parametrize(
    "options, cause",
    [
        ({"tolerance": 0}, "from 0.0001 to 10"),
        ({"tolerance": float("nan")}, "tolerance=nan"),
        ({"tolerence": 1}, "no option `tolerence`"),
        ({"backend": "tpu"}, "auto, gpu, cpu"),
        ({"include": []}, "is empty"),
        ({"jobs": 0}, "jobs=0"),
        ({"compress": True}, "`compress` applies only to"),
    ],
)
def test_a_wrong_option_is_named(works, tmp_path, options, cause):
    with pytest.raises(directrix.OptionError, match=cause):
        works.write(tmp_path / "a.obj", **options)


def test_a_gpu_that_is_not_there_is_an_exception(works):
    assert directrix.adapters()[0]["index"] == 0
    with pytest.raises(directrix.DeviceError, match="no adapter"):
        list(works.meshes(backend="gpu", adapter="no such card"))


def test_a_paused_or_dropped_iterator_holds_nothing_up(sample):
    paused = sample.meshes(jobs=1)
    first = next(paused)
    for _ in range(20):
        next(sample.meshes(jobs=1, tolerance=0.1))
    assert [first.global_id, *(mesh.global_id for mesh in paused)] == [mesh.global_id for mesh in sample.meshes()]


@pytest.mark.skipif(not hasattr(os, "mkfifo"), reason="needs a named pipe")
def test_python_runs_while_rust_works(text, tmp_path):
    # The read can only end if Python's thread gets to write.
    os.mkfifo(tmp_path / "pipe")
    found = []
    reader = threading.Thread(target=lambda: found.append(directrix.open(tmp_path / "pipe")))
    reader.start()
    (tmp_path / "pipe").write_text(text)
    reader.join()
    assert found[0].check() == []


def test_ctrl_c_stops_a_call_and_leaves_no_file(long_road, tmp_path):
    script = "import sys, directrix; directrix.open(sys.argv[1]).write(sys.argv[2], tolerance=0.0001)"
    child = subprocess.Popen(
        [sys.executable, "-c", script, long_road, tmp_path / "road.obj"],
        stderr=subprocess.PIPE,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),  # noqa: PLW1509
    )
    while child.poll() is None and not list(tmp_path.iterdir()):
        time.sleep(0.005)
    child.send_signal(signal.SIGINT)
    assert b"KeyboardInterrupt" in child.communicate()[1]
    assert not list(tmp_path.iterdir())


def count_meshes(path):
    return sum(1 for _ in directrix.open(path).meshes(tolerance=0.1))


@pytest.mark.filterwarnings("ignore:.*fork:DeprecationWarning")
def test_a_forked_process_can_mesh(sample_path):
    expected = count_meshes(sample_path)
    with multiprocessing.get_context("fork").Pool(1) as pool:
        assert pool.apply_async(count_meshes, [sample_path]).get(timeout=120) == expected
