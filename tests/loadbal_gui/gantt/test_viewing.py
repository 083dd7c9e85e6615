import numpy as np
import pytest
from hypothesis import given
from PySide6.QtCore import QPoint, QPointF
from PySide6.QtWidgets import QApplication

from loadbal_gui.gantt.paint.labels import fit_label
from loadbal_gui.gantt.scene.colouring import CATEGORIES, GREY, RAMP
from loadbal_gui.gantt.scene.lanes import Lanes
from loadbal_gui.gantt.scene.scene import Scene
from loadbal_gui.gantt.view import GanttView
from loadbal_gui.widgets.ink import Face
from solver_core import Instance, Schedule
from tests.analysis.plans import EXTRA, INDEX, LOGS, SEEDS, SWEEP, TRAIN, cluster, ruled_plan
from tests.loadbal_gui.charting import CONTROL, SHIFT, Chart, shop_week
from tests.oracle import INF

UNDER_LABEL = QPoint(0, 14)


def crowd(jobs=20_000, machines=1000):
    instance = Instance(np.ones(jobs), np.ones(machines))
    return Schedule(instance, [0] * machines, np.arange(jobs) % machines)


@given(SEEDS)
def test_sampling_finds_the_job_that_runs_at_each_time(seed):
    plan = ruled_plan(seed)
    rows = np.arange(plan.instance.machine_count)
    lanes = Lanes.of_machines(plan, rows[::-1], Scene(plan).timeline)
    times = np.linspace(0.013, 1.1, 2 + seed % 9) * plan.breakdown.makespan
    for (row, column), slot in np.ndenumerate(lanes.sample(rows, times)):
        runs = (plan.starts <= times[column]) & (times[column] < plan.starts + plan.durations)
        expected = np.flatnonzero(runs & (plan.assignment == lanes.order[row])).tolist()
        assert ([] if slot < 0 else [lanes.jobs[slot]]) == expected


def test_the_selection_is_shared_with_the_tables_both_ways(app):
    chart = Chart(app)
    chart.click(chart.job(LOGS))
    assert app.jobs.currentIndex().row() == LOGS
    app.click(app.jobs, SWEEP, 0)
    assert np.flatnonzero(chart.canvas.chart.emphasised).tolist() == [SWEEP]
    chart.click(chart.header(1))
    assert app.document.selection.machines.tolist() == [1]


def test_a_box_and_select_all_select_jobs(app):
    chart = Chart(app)
    chart.drag(chart.job(INDEX), chart.job(TRAIN), SHIFT)
    assert app.document.selection.jobs.tolist() == [TRAIN, INDEX]
    app.press("Ctrl+A")
    assert len(app.document.selection.jobs) == 5
    app.press("Esc")
    assert len(app.document.selection.jobs) == 0


def test_the_wheel_zooms_at_the_pointer_and_fit_goes_back(app):
    chart = Chart(app, crowd())
    point = QPoint(400, 200)
    time = chart.layout.plot.time(point.x())
    chart.wheel(point, 4, CONTROL)
    assert chart.layout.plot.end - chart.layout.plot.start < 8
    assert chart.layout.plot.time(point.x()) == pytest.approx(time)
    chart.wheel(point, -2)
    assert chart.layout.plot.top == pytest.approx(6)
    app.press("Ctrl+0")
    plot = chart.layout.plot
    assert (plot.start, plot.top, plot.bottom) == (0, 0, 1000) and plot.end >= 20


def test_far_out_a_drag_pans_and_moves_no_job(app):
    chart = Chart(app, crowd())
    app.press("Ctrl+0", "Ctrl+=", "Ctrl+=")
    before = chart.layout.plot
    chart.drag(QPoint(400, 200), QPoint(350, 150))
    after = chart.layout.plot
    assert after.start > before.start and after.top > before.top
    assert not app.document.modified


def test_a_job_chosen_elsewhere_comes_into_view_and_f_frames_it(app):
    chart = Chart(app, crowd())
    app.document.selection.select([10_900])
    assert chart.canvas.hit(QPointF(chart.job(10_900))).job == 10_900
    app.press("F")
    assert 9 < chart.layout.plot.start < 10 and 11 < chart.layout.plot.end < 12
    app.document.open(cluster().instance)
    assert chart.layout is None


def test_far_out_the_one_long_row_is_still_drawn(app):
    places = np.append(np.arange(3000), [1501] * 9)
    chart = Chart(app, Schedule(Instance(np.ones(3009), np.ones(3000)), [0] * 3000, places))
    app.press("Ctrl+0")
    image, point = chart.surface.grab().toImage(), chart.job(3005)
    near = [image.pixelColor(point + QPoint(0, step)).name() for step in range(-2, 3)]
    assert CATEGORIES[0] in near


def test_tooltips_keep_names_as_text(app):
    chart = Chart(app, cluster(job_names=["<b>x</b>", "b", "c", "d", "e"]))
    assert "&lt;b&gt;x&lt;/b&gt;" in chart.tip(chart.job(TRAIN))
    assert "for 4 min, from 6 to 10" in chart.tip(chart.job(SWEEP))
    assert "penalty of 1" in chart.tip(chart.job(EXTRA))
    assert "Sets the makespan" in chart.tip(chart.header(0))


def test_colours_follow_the_mode_and_the_legend(app):
    chart = Chart(app)

    def colours(*jobs):
        return [chart.colour_at(chart.job(job) + UNDER_LABEL) for job in jobs]

    assert colours(INDEX, LOGS, TRAIN) == [CATEGORIES[0], CATEGORIES[0], CATEGORIES[1]]
    legend = [(CATEGORIES[0], "CPU"), (CATEGORIES[1], "GPU"), (GREY, "Rejected")]
    assert chart.canvas.chart.colouring.legend == legend
    chart.view.colour_by.actions()[1].trigger()
    assert len(set(colours(TRAIN, INDEX, SWEEP, LOGS))) == 4
    app.choose("Job Size")
    assert colours(SWEEP, TRAIN) == [RAMP[0], RAMP[-1]]


def test_own_columns_are_in_tooltips_and_colour_the_jobs(app):
    chart = Chart(app, shop_week())
    assert "Customer: &lt;i&gt;Acme" in chart.tip(chart.job(0))
    assert "Operator: Shift A" in chart.tip(chart.header(0))
    app.choose("Customer")
    assert [text for _, text in chart.canvas.chart.colouring.legend] == ["<i>Acme", "R&D", "None"]
    Chart(app)
    assert chart.canvas.chart.colouring.title == "Type"


def test_times_are_on_the_clock_and_hours_off_are_narrow_bands(app):
    chart = Chart(app, shop_week())
    scene, plot = chart.canvas.chart, chart.layout.plot
    assert "for 6:00 h, from Fri 10:00 to Fri 16:00" in chart.tip(chart.job(0))
    assert [flag.text for flag in scene.flags] == ["Ends Mon 12:00", "Deadline Mon 16:00"]
    weekend = scene.timeline.bands[0].tolist()
    assert weekend == [8, 9] == [scene.lanes.ends[0], scene.lanes.starts[1]]
    assert (9, "Mon 08:00") in scene.timeline.ticks(plot.start, plot.end, plot.rect.width())
    y = chart.row(0).y() + 25
    busy, off, idle = (chart.colour_at(QPoint(int(plot.x(hour)), y)) for hour in (0.3, 8.4, 14.2))
    assert len({busy, off, idle, CATEGORIES[0]}) == 4
    assert chart.canvas.hit(QPointF(plot.x(1), y)).job is None


def test_late_and_moved_jobs_are_marked(app):
    chart = Chart(app, shop_week(homes=[0, 0, 0]))
    marks = {mark: jobs.tolist() for mark, jobs in chart.canvas.chart.marks.items()}
    assert marks == {"Late": [False, True, False], "Moved": [False, False, True]}
    image, y = chart.surface.grab().toImage(), chart.row(0).y()
    assert chart.canvas.ink.look.error in {
        image.pixelColor(x, y).name() for x in range(image.width())
    }


def test_machines_that_a_cheapest_fleet_leaves_off_take_one_row(app):
    instance = Instance([[INF, 1]], [1] * 9, activation_costs=[[0, 1]] * 9, minimise="spend")
    chart = Chart(app, Schedule(instance, [0] * 8 + [1], [8]))
    assert chart.layout.scene.lanes.order.tolist() == [8, 0]
    app.document.selection.select((), [5])
    app.press("Down", "Right")
    assert app.document.selection.jobs.tolist() == [0]


def test_a_label_tells_the_job_or_is_left_out(qapp):
    face, names = Face(QApplication.font()), ["Work order 1017", "Work order 7"]
    scene = Scene(Schedule(Instance([1, 1], [1], job_names=names), [0], [0, 0]))

    def label(name, room_for, height=16):
        return fit_label(face, name, scene.short_name(name), int(face.width(room_for)) + 1, height)

    assert label(names[0], names[0]) == ([names[0]], True)
    assert label(names[0], "Work order", 60) == (["Work order", "1017"], True)
    assert label(names[1], "W…7") == (["7"], True)
    assert label("tests/unit/test_io.py", "test_io.py") == (["test_io.py"], True)
    assert label("Bracket", "Br", 90) == (["Bracket"], False)
    assert label("Bracket left", "B…ft")[0] == []


def test_tab_reaches_the_chart_and_leaves_it(app):
    chart, seen = Chart(app), []
    for key in ("Tab", "Shift+Tab"):
        app.press(key)
        seen.append(chart.canvas.hasFocus())
    assert seen == [False, True]


def test_rows_are_sorted_and_the_choice_is_remembered(app):
    chart = Chart(app)
    for entry, order in (("By Name", [2, 0, 1]), ("By Load", [0, 1, 2]), ("By Type", [0, 2, 1])):
        app.choose(entry)
        assert sorted(range(3), key=lambda machine: chart.row(machine).y()) == order
    later = GanttView(app.document, app.window)
    assert later.canvas.chart.lanes.order.tolist() == [0, 2, 1]


def test_the_chart_follows_the_theme(app):
    chart = Chart(app)
    app.choose("Dark")
    dark = chart.colour_at(QPoint(2, 2))
    app.choose("Light")
    assert (dark, chart.colour_at(QPoint(2, 2))) == ("#191b20", "#ffffff")


@pytest.mark.parametrize(
    ("instance", "places"),
    [
        (Instance([], [1]), []),
        (Instance([0, 0], [1, 1]), [0, 0]),
        (Instance([1], [], penalties=[2]), [-1]),
        (Instance([1e-9, 1e12], [1]), [0, 0]),
        (Instance([1e-300, 5e-324], [1]), [0, 0]),
        (Instance([1e280, INF], [1], penalties=[INF, 0]), [0, -1]),
    ],
)
def test_odd_plans_are_drawn_and_browsed(app, instance, places):
    chart = Chart(app, Schedule(instance, [0] * instance.machine_count, places))
    for action in chart.view.colour_by.actions():
        action.trigger()
        app.press("Down", "Right", "Return", "F", "Ctrl+0")
        chart.wheel(QPoint(300, 40), 90, CONTROL)
        chart.surface.repaint()
    plot = chart.layout.plot
    assert 0 <= plot.start < plot.end < INF
