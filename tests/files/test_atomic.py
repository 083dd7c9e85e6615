import sys

import pytest

from solver_core import InputError
from solver_core.files.storage.atomic import check_writable


def test_a_folders_read_only_mark_bars_saving_except_on_windows(tmp_path, monkeypatch):
    tmp_path.chmod(0o555)
    try:
        monkeypatch.setattr(sys, "platform", "linux")
        with pytest.raises(InputError, match="its folder is read-only"):
            check_writable(tmp_path / "plan.json")
        monkeypatch.setattr(sys, "platform", "win32")
        check_writable(tmp_path / "plan.json")
    finally:
        tmp_path.chmod(0o755)
