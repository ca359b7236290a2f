import pytest

from osp_teach.course.roster import find_students


@pytest.mark.parametrize(
    ("files", "students"),
    [
        (["ada/a.ipynb", "ada/sub/b.IPYNB", "bo/a.pdf"], {"ada": 2, "bo": 0}),
        (["ada/a.ipynb", "ada/.ipynb_checkpoints/a.ipynb", "__MACOSX/a.ipynb"], {"ada": 1}),
        (["Ada King.ipynb", "._Ada King.ipynb", "bo_li.ipynb"], {"Ada King": 1, "bo_li": 1}),
        (["bo_li_01_foundations.ipynb", "bo_li_02_linear_inverse.ipynb"], {"bo_li": 2}),
        (["kingada_LATE_4411_90210_a.ipynb", "kingada_4411_90211_b.ipynb"], {"kingada": 2}),
        (["libo_111_900_a.ipynb", "libo_222_901_a.ipynb"], {"libo (111)": 1, "libo (222)": 1}),
        (["Zoë Ng_12_assignsubmission_file_/a.ipynb"], {"Zoë Ng": 1}),
        (["Zoë Ng_12_assignsubmission_file_a.ipynb"], {"Zoë Ng": 1}),
        (["Week 1_ak42_attempt_2026-10-01-12-00-59_my_work.ipynb"], {"ak42": 1}),
    ],
)
def test_students_are_recognised(tmp_path, files, students):
    for name in files:
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).touch()
    assert {name: len(paths) for name, paths in find_students(tmp_path)[0].items()} == students
