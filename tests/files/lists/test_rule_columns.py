"""Planning rules in job tables, machine tables and price lists."""

from math import inf

import pytest

from solver_core import InputError, read
from solver_core.files.lists.assemble import with_machines
from solver_core.files.lists.roles.fleet import Fleet
from solver_core.files.questions import Question, Topic
from tests.files.workbooks import xlsx

SHOP = "Machine\nLathe 1\nLathe 2\nMill\n"
HOURS = "Job,Hours\na,2\nb,3\n"
PER_TYPE = "Job,CPU,GPU\na,8,2\nb,6,3\n"


@pytest.fixture
def plan(load, saved):
    def plan(jobs, machines=SHOP, name="machines.csv", **options):
        return load(jobs, machines=saved(machines, name), **options).instance

    return plan


def allowed(instance):
    return [None if machines is None else sorted(machines) for machines in instance.only_on]


@pytest.mark.parametrize("header", ["Can run on", "Eligible machines", "Koneet", "Machines"])
@pytest.mark.parametrize(
    "cell",
    ["Lathe 1, Mill", "lathe 1; mill", "Lathe 1 or Mill", "Mill/Lathe 1", "['Lathe 1', 'Mill']"],
)
def test_allowed_machines_are_known_by_header_or_by_content(plan, header, cell):
    instance = plan(f'Job,Hours,{header}\na,2,"{cell}"\nb,3,any\nc,1,\nd,4,Lathe 2\n')
    assert allowed(instance) == [[0, 2], None, None, [1]]


def test_semicolons_part_names_that_hold_a_comma(plan):
    machines = 'Machine,Speed\n"Lathe, old",1\nSaw,1\nMill,1\n'
    assert allowed(plan('Job,Hours,Can run on\na,2,"Lathe, old; Saw"\n', machines)) == [[0, 1]]


def test_barred_machines(plan):
    assert allowed(plan("Job,Hours,Not on\na,2,Mill\nb,3,\n")) == [[0, 1], None]


def test_a_type_or_a_counted_row_stands_for_all_its_machines(plan, load):
    jobs = "Job,Hours,Only on\na,2,lathe\nb,3,mill\n"
    assert allowed(plan(jobs, "Machine,Count\nLathe,2\nMill,1\n")) == [[0, 1], [2]]
    assert allowed(load(jobs, machines="mill=1,lathe=2").instance) == [[1, 2], [0]]


@pytest.mark.parametrize("header", ["Can run on", "Koneet"])
def test_a_name_that_matches_no_machine_is_refused_with_its_row(plan, header):
    with pytest.raises(InputError, match='Row 3.*names "Mil", which is none of the machines'):
        plan(f'Job,Hours,{header}\na,2,"Lathe 1, Mill"\nb,3,"Lathe 2, Mil"\n')


@pytest.mark.parametrize("header", ["Machine", "Home", "Currently on", "Assigned to"])
def test_one_machine_for_every_job_is_its_home_and_no_limit(plan, header):
    instance = plan(f"Job,Hours,{header}\na,2,Mill\nb,3,Lathe 1\n")
    assert instance.homes.tolist() == [2, 0] and not instance.uses("only_on")
    assert instance.pins.tolist() == [-1, -1]


@pytest.mark.parametrize(
    ("header", "field"),
    [
        ("Keep together", "together"),
        ("Same machine", "together"),
        ("Affinity group", "together"),
        ("Keep apart", "apart"),
        ("Must not share a machine", "apart"),
        ("Anti-affinity", "apart"),
        ("Nicht zusammen", "apart"),
    ],
)
def test_labels(load, header, field):
    instance = load(f"Job,Hours,{header}\na,2,red\nb,3,-\nc,1,red\n").instance
    assert getattr(instance, field).tolist() == ["red", "", "red"]
    assert instance.uses("together") != instance.uses("apart")


@pytest.mark.parametrize(("header", "cell"), [("Separate invoice", "yes"), ("Affinity", "0.3")])
def test_other_uses_of_those_words_are_no_rules(load, header, cell):
    assert list(load(f"Job,Hours,{header}\na,2,{cell}\nb,3,{cell}\n").instance.job_columns) == [
        header
    ]


def test_a_cell_may_name_the_other_job(load):
    together = load("Job,Hours,Together with\na,2,b\nb,3,c\nc,1,\nd,1,\n").instance
    assert together.together_numbers.tolist() == [0, 0, 0, -1]
    assert load("Job,Hours,Not with\na,2,c\nb,3,\nc,1,\n").instance.apart_numbers.tolist() == [
        0,
        -1,
        0,
    ]
    with pytest.raises(InputError, match="Row 2.*more than two jobs"):
        load("Job,Hours,Not with\na,2,c\nb,3,c\nc,1,\n")


def test_an_unknown_column_takes_a_role_on_request(load):
    text = "Job,Hours,Family\na,2,x\nb,3,x\n"
    assert not load(text).instance.uses("together")
    assert load(text, columns={"family": "together"}).instance.together.tolist() == ["x", "x"]


@pytest.mark.parametrize("header", ["Max jobs", "Job limit", "max. Aufträge", "Slots", "Capacity"])
def test_a_cap_on_jobs_ignores_their_memory(plan, header):
    instance = plan("Job,Hours,Files\na,2,8\nb,3,4\n", f"Machine,{header}\nx,1\ny,\n")
    assert (instance.capacities.tolist(), instance.demands.tolist()) == ([1, inf], [1, 1])


@pytest.mark.parametrize(
    ("demand", "cell", "capacity", "amount"),
    [
        ("Memory", "8", "Memory", "16"),
        ("RAM needed (MB)", "512", "Memory (GB)", "1"),
        ("mem", "512M", "RAM", "1 GB"),
        ("Memory", "8", "Capacity", "16"),
        ("Weight (kg)", "8", "Max weight (kg)", "16"),
        ("Pallets", "8", "Pallets max", "16"),
    ],
)
def test_a_demand_goes_with_the_capacity_of_its_name(plan, demand, cell, capacity, amount):
    instance = plan(f"Job,Hours,{demand}\na,2,{cell}\nb,3,\n", f"Machine,{capacity}\nx,{amount}\n")
    assert (instance.demands / instance.capacities).tolist() == [0.5, 0]


def test_a_blank_demand_is_that_of_the_instance_file(plan):
    instance = plan("Job,Hours,Demand\na,2,3\nb,3,\n", "Machine,Capacity\nx,4.5\n")
    assert (instance.demands.tolist(), instance.capacities.tolist()) == ([3, 1], [4.5])


def test_memory_on_one_side_alone_limits_nothing(plan):
    assert not plan(HOURS, "Machine,Memory\nx,16\ny,64\n").uses("capacities")
    capped = plan("Job,Hours,Memory\na,2,8\n", max_jobs=2)
    assert (capped.demands.tolist(), list(capped.job_columns)) == ([1], ["Memory"])


@pytest.mark.parametrize(
    "table",
    [
        "Machine,Existing load (h)\nx,3\ny,\n",
        "Machine,Limit\nx,3\ny,\n",
        "Machine,Speed,Available\nx,1,3\ny,2,1\n",
        "Type,Hinta\nCPU,1.5\nGPU,4\n",
    ],
)
def test_a_column_that_may_be_a_rule_is_a_question(plan, table):
    header = table.splitlines()[0].rpartition(",")[2]
    with pytest.raises(Question) as asked:
        plan(HOURS, table)
    assert asked.value.candidates == (header,)
    assert list(plan(HOURS, table, columns={header: "kept"}).machine_columns) == [header]


def test_a_lone_mistyped_name_is_refused_too(plan):
    with pytest.raises(InputError, match='Row 3.*"Nowhere"'):
        plan("Job,Hours,Runs on\na,2,\nb,3,Nowhere\n")


def test_two_capacities_are_a_question(plan):
    jobs, machines = "Job,Hours,Memory\na,2,8\n", "Machine,Memory,Max jobs\nx,16,3\n"
    with pytest.raises(Question, match="one capacity"):
        plan(jobs, machines)
    assert plan(jobs, machines, columns={"Max jobs": "ignore"}).capacities.tolist() == [16]


@pytest.mark.parametrize(
    ("jobs", "header", "cell", "busy"),
    [
        (HOURS, "Busy until (h)", "1.5", 1.5),
        (HOURS, "Available from (min)", "90", 1.5),
        (HOURS, "Belegt bis", "1:30", 1.5),
        (HOURS, "Busy", "1.5", 1.5),
        ("Job,Hours\na,1:30\n", "Busy until", "1.5", 5400),
        ("Job,Time\na,90 min\n", "Free after [h]", "2", 7200),
    ],
)
def test_busy_times_are_given_in_the_jobs_unit(plan, jobs, header, cell, busy):
    assert plan(jobs, f"Machine,{header}\nx,{cell}\ny,\n").busy_until.tolist() == [busy, 0]


def test_a_busy_time_of_unknown_unit_is_refused(plan):
    with pytest.raises(InputError, match="need a unit"):
        plan("Job,Time\na,90 min\n", "Machine,Busy until\nx,2\n")


@pytest.mark.parametrize(
    ("table", "speeds"),
    [
        ("Machine,Time factor\nx,2\ny,0.5\n", [0.5, 2]),
        ("Machine,Slowdown\nx,2x\ny,1x\n", [0.5, 1]),
        ("Maschine;Zeitfaktor\nx;2\ny;0,5\n", [0.5, 2]),
        ("Machine,Speed\nx,100%\ny,80 %\n", [1, 0.8]),
        ("Machine,Efficiency (%)\nx,100\ny,80\n", [1, 0.8]),
        ("Machine,Price factor,Performance\nx,3,1\ny,5,2\n", [1, 2]),
        ("Machine,Speed,How many\nx,1,2\ny,3,1\n", [1, 1, 3]),
        ("Lathe,Speed,No. of lathes\nx,1,2\ny,3,1\n", [1, 1, 3]),
        (
            "Machine,Speed\nfox,1.37\nelk,2.21\nowl,3.05\nyak,1.92\nbig,8.55\n",
            [1.37, 2.21, 3.05, 1.92, 8.55],
        ),
        ("Machine,Count\nx,2\ny,1\nTotal,3\n", [1, 1, 1]),
        ("Machine,Speed,CPU count\nx,1,8\ny,3,16\n", [1, 3]),
        ("Machine,Operator,Bay,Extension\nx,Ann,3,4711\ny,Bo,7,4712\n", [1, 1]),
    ],
)
def test_speeds_and_counts(plan, table, speeds):
    assert plan(HOURS, table).speeds.tolist() == speeds


@pytest.mark.parametrize(
    ("table", "name", "count"),
    [
        ("Oven\nleft\nright\n", "list.csv", 2),
        ("Drucker\nNord\nSüd\n", "drucker.csv", 2),
        ("Press\nP1\nP2\n", "list.csv", 2),
        ("Lathe\nMill\nSaw\n", "list.csv", 3),
    ],
)
def test_a_header_above_names_alone(plan, table, name, count):
    assert plan(HOURS, table, name).machine_count == count


@pytest.mark.parametrize(
    "table",
    [
        "Type,Price\nCPU,1.5\nGPU,4\n",
        "Kind,Rate\nCPU,1.5\nGPU,4\n",
        "Instance,$/h,Vendor\ncpu,1.5,A\ngpu,4,B\n",
        "Typ;Preis pro Stunde\nCPU;1,50 €\nGPU;4,00 €\n",
        "Name,Cost per hour\nCPU,$1.50\nGPU,$4\nTPU,9\n",
    ],
)
def test_a_price_list_and_a_deadline_ask_for_the_cheapest_fleet(plan, table):
    instance = plan(PER_TYPE, table, deadline=4)
    assert (instance.type_names, instance.minimise) == (("Off", "CPU", "GPU"), "spend")
    assert instance.activation_costs.tolist() == [[0, 1.5, 4]] * 2


def test_a_price_list_with_speeds_and_allowed_types(plan):
    jobs = "Job,Hours,Only on\na,2,big\nb,3,\n"
    instance = plan(jobs, "Type,Speed,Price\nsmall,1,1\nbig,2,3\n", deadline="3h")
    assert instance.sizes.tolist() == [[inf, inf, 1], [inf, 3, 1.5]]


def test_a_deadline_is_a_rule_for_given_machines_and_else_asks_for_the_fewest(load, plan):
    assert (plan(HOURS, deadline="90 min").deadline, plan(HOURS, deadline=9).minimise) == (
        1.5,
        "time",
    )
    fewest = load(HOURS, machines=None, deadline=5, max_jobs=1).instance
    assert (fewest.minimise, fewest.capacities.tolist()) == ("spend", [1, 1])
    with pytest.raises(InputError, match="no unit of time"):
        load("Job,Size\na,2\n", deadline="90 min")
    with pytest.raises(Question) as asked:
        load("Job,Hours,Can run on\na,2,Mill\n", machines=None, deadline=5)
    assert asked.value.topic is Topic.MACHINES


def test_a_workbook_opens_whole(saved):
    book = xlsx(
        {"D2": "dd.mm.yyyy", "B2": "h:mm", "B3": "h:mm"},
        Orders=[
            ["Order", "Hours", "Customer", "Due date", "Can run on"],
            ["a", 0.0625, "Ng", 46385, "Mill"],
            ["b", 0.125, "Oz"],
        ],
        Shop=[["Machine", "Operator", "Busy until (h)"], ["Lathe", "Ann", 2], ["Mill", "Bo"]],
    )
    instance = read(saved(book)).instance
    assert (instance.sizes[:, 0].tolist(), allowed(instance)) == ([5400, 10800], [[1], None])
    assert instance.busy_until.tolist() == [7200, 0]
    assert instance.job_columns["Due date"].tolist() == ["2026-12-29", ""]
    assert instance.machine_columns["Operator"].tolist() == ["Ann", "Bo"]


def test_rules_follow_their_machines_by_name(plan):
    instance = plan('Job,Hours,Can run on,Keep apart\na,2,"Mill, Lathe 1",x\nb,3,Lathe 2,x\n')
    loaded = with_machines(instance.replace(homes=[2, 1]), Fleet.named(["Mill", "Saw"]))
    assert (allowed(loaded.instance), loaded.instance.homes.tolist()) == ([[0], None], [0, -1])
    assert loaded.instance.apart.tolist() == ["x", "x"] and len(loaded.notes) == 2


def test_labels_that_look_alike_are_joined_or_remarked_on(load):
    labels = ["caf\u00e9", "cafe\u0301", "Frame", "Frame", "frame", "frame"]
    rows = [f"job {k},{k + 2},{label}" for k, label in enumerate(labels)]
    loaded = load("\n".join(["Job,Hours,Keep together", *rows]))
    assert loaded.instance.together_numbers.tolist() == [0, 0, 1, 1, 2, 2]
    assert any('"Frame" and "frame" are two labels' in note for note in loaded.notes)
