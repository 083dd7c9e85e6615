import pytest
from PySide6.QtCore import QSettings

from loadbal_gui.solving.task import end_all_tasks


@pytest.fixture(autouse=True)
def private_home(qapp, tmp_path_factory, monkeypatch):
    """Keep settings, the log and recovery files away from the user's own."""
    home = tmp_path_factory.mktemp("home")
    monkeypatch.setenv("LOADBAL_HOME", str(home))
    qapp.setOrganizationName("loadbal")
    qapp.setApplicationName("loadbal")
    QSettings.setDefaultFormat(QSettings.Format.IniFormat)
    QSettings.setPath(QSettings.Format.IniFormat, QSettings.Scope.UserScope, str(home))
    yield home
    assert end_all_tasks(10), "A thread outlived its test"
