import gc

import pytest
from PySide6.QtCore import QCoreApplication, QEvent

from loadbal_gui.settings import locate_settings
from loadbal_gui.solving.task import end_all_tasks
from tests.loadbal_gui.driver import Driver, workshop


@pytest.fixture(autouse=True)
def private_home(qapp, tmp_path_factory, monkeypatch):
    """Keep settings, the log and recovery files away from the user's own."""
    home = tmp_path_factory.mktemp("home")
    monkeypatch.setenv("LOADBAL_HOME", str(home))
    locate_settings()
    gc.disable()  # As in the program: a collection in a worker thread would destroy Qt objects.
    yield home
    ended = end_all_tasks(10)
    gc.enable()
    assert ended, "A thread outlived its test"


@pytest.fixture
def open_window(qtbot, monkeypatch):
    """Opens main windows, each with a driver."""
    from loadbal_gui.main_window import MainWindow

    drivers = []

    def open_one():
        window = MainWindow()
        window.resize(1366, 728)
        window.show()
        drivers.append(Driver(window, qtbot, monkeypatch))
        return drivers[-1]

    yield open_one
    for driver in drivers:
        driver.document.open(workshop())
        driver.window.close()
        driver.window.deleteLater()
    assert end_all_tasks(10)
    QCoreApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)
    assert [(driver.unexpected, driver.answers) for driver in drivers] == [([], [])] * len(drivers)


@pytest.fixture
def app(open_window):
    """A window on the workshop, with the quick method chosen."""
    driver = open_window()
    driver.document.open(workshop())
    driver.choose("Greedy")
    return driver
