import math
import zipfile

import directrix
import numpy as np
import pytest
import trimesh

CORNER = np.array([500_000, 5_400_000, 100])


def volume(mesh, rows=slice(None)):
    a, b, c = (mesh.vertices - mesh.vertices[0])[mesh.triangles[rows]].transpose(1, 0, 2)
    return np.einsum("ij,ij", a, np.cross(b, c)) / 6


@pytest.mark.parametrize("backend", ["cpu", "gpu"])
def test_shapes_have_their_closed_forms(works, backend):
    block, column, mirrored = works.meshes(backend=backend)
    assert (block.global_id, block.ifc_type, block.name, block.step_id) == ("block", "IfcFooting", "Stütze", 15)
    assert (block.vertices.dtype, block.normals.dtype, block.triangles.dtype) == (np.float64, np.float32, np.uint32)
    assert np.array_equal(block.vertices.min(0), CORNER + [-1, -1.5, 0])
    assert np.array_equal(block.vertices.max(0), CORNER + [1, 1.5, 4])
    assert volume(block) == pytest.approx(24)
    assert volume(mirrored) == pytest.approx(8 * 24)
    assert math.pi * 0.499**2 * 6 < volume(column) < math.pi * 0.5001**2 * 6
    assert np.array_equal(block.colours, [[1, 0, 0, 1]] * 12)


def test_normals_point_outward_also_in_a_mirror(works):
    for mesh in works.meshes():
        outward = mesh.vertices - mesh.vertices.mean(0)
        assert np.all(np.einsum("ij,ij->i", mesh.normals, outward) > 0)
        assert np.allclose(np.linalg.norm(mesh.normals, axis=1), 1, atol=1e-5)


@pytest.mark.parametrize("tolerance, metres", [(0.005, 0.005), ("0.2 mm", 0.0002)])
def test_chords_keep_the_tolerance(works, tolerance, metres):
    [column] = works.meshes(tolerance=tolerance, include=["IfcColumn"])
    corners = (column.vertices - CORNER)[column.triangles]
    sides = corners[np.ptp(corners[:, :, 2], axis=1) > 1]
    middles = (sides + np.roll(sides, 1, axis=1))[:, :, :2] / 2
    assert metres / 2 < 0.5 - np.linalg.norm(middles, axis=2).min() <= metres


def test_an_offset_leads_back_to_project_coordinates(works):
    in_place = next(works.meshes())
    for options in [{"center": True}, {"origin": CORNER}]:
        moved = next(works.meshes(**options))
        assert np.abs(moved.vertices).max() < 10
        assert np.array_equal(moved.vertices + moved.offset, in_place.vertices)


def test_a_path_bytes_an_archive_and_an_ifcopenshell_file_are_one_model(text, tmp_path):
    import ifcopenshell

    (tmp_path / "a.ifc").write_text(text)
    with zipfile.ZipFile(tmp_path / "a.ifczip", "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("a.ifc", text)
    edited = ifcopenshell.file.from_string(text)
    for source in [tmp_path / "a.ifc", str(tmp_path / "a.ifczip"), bytearray(text.encode()), edited]:
        assert volume(next(directrix.open(source).meshes())) == pytest.approx(24)
    edited.by_id(12).Depth = 1000.0
    assert volume(next(directrix.open(edited).meshes())) == pytest.approx(6)


def test_the_samples_solids_are_watertight_and_have_the_reported_volumes(sample):
    rows = {row["global_id"]: row for row in sample.quantities()}
    for mesh in sample.meshes():
        solids = [part.triangles for part in mesh.parts if part.is_closed]
        for solid in solids:
            merged = trimesh.Trimesh(mesh.vertices, mesh.triangles[solid], process=False)
            merged.merge_vertices(merge_norm=True)
            assert merged.is_watertight, mesh
        reported = rows.pop(mesh.global_id)["volume"]
        assert sum(volume(mesh, solid) for solid in solids) == pytest.approx(reported or 0, rel=1e-8)
    assert not rows


def test_quantities_are_plain_rows(works):
    import pandas

    table = pandas.DataFrame(works.quantities(exclude="IfcColumn")).set_index("global_id")
    assert table["volume"].to_dict() == pytest.approx({"block": 24, "mirrored": 192})
    assert table["area"].to_dict() == pytest.approx({"block": 52, "mirrored": 208})
    assert not table.map(lambda cell: isinstance(cell, list | dict)).any(axis=None)
