"""Newton's method on the Lagrangian dual, with every minimum smoothed to a soft minimum.

The prices are, in order: work per pool; capacity per pool, if there are capacities; a move, if
there are homes; and each row at each end of the makespan's range. They are only suggestions: what
they prove is worked out apart from this.
"""

import numpy as np

from solver_core.base.arrays import Floats, Ints
from solver_core.run.kernels import kernel, subroutine

# Rows of the table per option. Those from NET on are filled in here, and each is two rows: one for
# each end of the makespan's range.
LOW_ROOM, HIGH_ROOM, IDLE_LOAD, SPEED, COST, CAPACITY, SOFTNESS = range(7)
NET, WORK, CURVATURE, SHARE = range(7, 15, 2)
OPTION_ROWS = SHARE + 2
# Entries of the figures. TAU is the soft minimum's temperature, relative to a payment, and RADIUS
# the trust region. EXACT is the dual's value unsmoothed, and BLUR what the smoothing may hide.
(
    POWER_WEIGHT, PHI, LOW_COST, HIGH_COST, ENDS, MAX_MOVES, CUTOFF, TOLERANCE, PRECISION, TAU,
    LEAST_JOB_TAU, RADIUS, HIGH_SHARE, PAID, EXACT, BLUR,
) = range(16)  # fmt: skip
FIGURES = BLUR + 1

# An option this many temperatures dearer than the best has no share.
FAR = 16.0
LEAST_EXPONENT = -100.0  # Keeps the exponential from underflowing.
DENSE_RATIO = 6  # From one price in this many touched, a dense loop is the quicker.
LEAST_KEPT = 0.1  # A step leaves a price at least this share of itself, so that it stays positive.
LEAST_PRICE = 1e-200  # Stands for 0, from which a price could not grow.
LEAST_SOFTNESS = 1e-200  # A group that earns nothing has less, and adds no curvature.
ARMIJO = 0.02  # A step must give this share of the gain that it predicts.
BACKTRACK = 0.3  # Otherwise it is shortened by this factor,
SHORTEST_STEP = 1e-3  # down to this length,
EXTRA_PASSES = 8  # and for at most this many passes beyond the slice.
RADIUS_DECAY = 0.4  # Of the trust region, after a failed step.
RADIUS_GROWTH = 2.5  # After a full step.
MOST_RADIUS = 4.0  # Relative to a price. Larger steps would mostly fail.
RIDGE = 1e-9  # Added to the Hessian's diagonal, relatively, since it may be singular.
LEAST_PIVOT = 1e-10  # The same guard inside Cholesky's method.
COOLING_GAIN = 0.1  # It cools once a step gains less than this share of what smoothing hides,
COOLING_IMBALANCE = 0.003  # and supply meets demand within this share of the payments,
IMBALANCE_PER_TAU = 3  # plus this many temperatures. Cooling sooner risks many short steps.
COOLING = 0.25  # Lower needs fewer stages, but starts each further from its optimum.
RADIUS_PER_TAU = 20  # The trust region after cooling.
LEAST_TAU = 1e-7  # Colder than this, the Hessian is too ill-conditioned to help.
FINAL_IMBALANCE = 5  # It is done when supply meets demand within this many tolerances,
FINAL_GAIN = 1e-4  # or a step would gain less than this share of one.
MOST_PAYMENT = 1e300  # Keeps an overflow apart from infinity, which means "no option".
NEAR_ZERO = 1e-250  # Keeps a divisor above 0.


@subroutine
def _add_covariance(
    count: int, width: int, factor: float, shares: Floats, index: Ints, slopes: Floats,
    hessian: Floats, mean: Floats, touched: Ints,
) -> None:  # fmt: skip
    """Add the curvature of one soft minimum: the covariance of its options' sparse gradients."""
    used = 0
    for a in range(count):
        for u in range(width):
            i = index[a, u]
            part = shares[a] * slopes[a, u]
            if part != 0:
                if mean[i] == 0 and used < len(touched):
                    touched[used] = i
                    used += 1
                mean[i] += part
                for v in range(width):
                    hessian[i, index[a, v]] += factor * part * slopes[a, v]
    for u in range(used):
        i = touched[u]
        part = factor * mean[i]
        if DENSE_RATIO * used > len(mean):
            for k in range(i + 1):
                hessian[i, k] -= part * mean[k]
        else:
            for v in range(used):
                hessian[i, touched[v]] -= part * mean[touched[v]]
    for u in range(used):
        mean[touched[u]] = 0.0


@subroutine
def _jobs(
    sizes: Floats, demands: Floats, moves: Floats, y: Floats, figures: Floats, softness: Floats,
    refresh: bool, gradient: Floats, hessian: Floats, shares: Floats, index: Ints, slopes: Floats,
    mean: Floats, touched: Ints,
) -> float:  # fmt: skip
    """What the jobs pay, smoothed. On `refresh` each one's temperature follows its payment."""
    pools = sizes.shape[1] - 1
    sized, homed = len(demands) > 0, len(moves) > 0
    move = pools * (1 + sized)
    paid = lost = blur = 0.0
    for j in range(len(sizes)):
        least = np.inf
        for p in range(pools + 1):
            cost = sizes[j, p] * y[p] if p < pools else sizes[j, p]
            if sized and p < pools:
                cost += y[pools + p] * demands[j]
            if homed:
                cost += y[move] * moves[j, p]
            shares[p] = cost
            least = min(least, cost)
        paid += least
        if refresh:
            softness[j] = max(figures[TAU], figures[LEAST_JOB_TAU]) * least + NEAR_ZERO
        count = 0
        far = least + FAR * softness[j]
        for p in range(pools + 1):
            if shares[p] <= far:
                shares[count] = shares[p] - least
                touched[count] = p
                count += 1
        total = expected = 0.0
        for a in range(count):
            share = np.exp(-shares[a] / softness[j]) if count > 1 else 1.0
            total += share
            expected += share * shares[a]
            shares[a] = share
        for a in range(count):
            p = touched[a]
            shares[a] /= total
            index[a, 0], slopes[a, 0] = (p, sizes[j, p]) if p < pools else (0, 0.0)
            if sized:
                index[a, 1], slopes[a, 1] = (pools + p, demands[j]) if p < pools else (0, 0.0)
            if homed:
                index[a, 1 + sized], slopes[a, 1 + sized] = move, moves[j, p]
            for u in range(1 + sized + homed):
                gradient[index[a, u]] += shares[a] * slopes[a, u]
        if count > 1 and least > 0:
            lost += softness[j] * np.log(total)
            blur += expected / total
            width = 1 + sized + homed
            _add_covariance(
                count, width, 1 / softness[j], shares, index, slopes, hessian, mean, touched
            )
    figures[PAID] = figures[EXACT] = paid
    figures[BLUR] = blur * (figures[TAU] > figures[LEAST_JOB_TAU])  # Else cooling cannot help.
    if homed:
        gradient[move] -= figures[MAX_MOVES]
        figures[EXACT] -= y[move] * figures[MAX_MOVES]
    return figures[EXACT] - lost


@subroutine
def _offers(options: Floats, pools: Ints, y: Floats, figures: Floats, capacity_at: int) -> None:
    """Per option and end: its least net cost, the work that gives it, and that work's slope."""
    weight, phi = figures[POWER_WEIGHT], figures[PHI]
    for o in range(len(pools)):
        price = y[pools[o]] if pools[o] >= 0 else 0.0
        speed = options[SPEED, o]
        idle = options[IDLE_LOAD, o]
        work = options[LOW_ROOM, o]
        extra = options[HIGH_ROOM, o] - work
        net = options[COST, o]
        curvature = kink = 0.0
        excess = price
        taken = 1.0
        if weight > 0:
            top = idle + work / speed
            slope = weight * phi * top ** (phi - 1) / speed
            load = top if price >= slope else top * (price / slope) ** (1 / (phi - 1))
            if idle < load < top:
                curvature = speed * load / ((phi - 1) * price)
            work = max(load - idle, 0.0) * speed
            net += weight * max(load, idle) ** phi
            soft = figures[TAU] * slope + NEAR_ZERO
            if price - slope < FAR * soft:
                rise = np.exp(max((price - slope) / soft, LEAST_EXPONENT))
                excess = soft * np.log1p(rise)
                taken = rise / (1 + rise)
                kink = taken * (1 - taken) / soft
            else:
                excess = price - slope
        net -= price * work
        if capacity_at and pools[o] >= 0:
            net -= y[capacity_at + pools[o]] * options[CAPACITY, o]
        options[NET, o], options[NET + 1, o] = net, net - extra * excess
        options[WORK, o], options[WORK + 1, o] = work, work + extra * taken
        options[CURVATURE, o], options[CURVATURE + 1, o] = curvature, curvature + extra * kink


@subroutine
def _machines(
    options: Floats, pools: Ints, starts: Ints, counts: Ints, weights: Floats, limits: Floats,
    y: Floats, figures: Floats, capacity_at: int, refresh: bool, gradient: Floats, hessian: Floats,
    ends: Floats, shares: Floats, index: Ints, slopes: Floats, mean: Floats, touched: Ints,
) -> float:  # fmt: skip
    """The machines' net cost with the makespan's term, at the better end, smoothed."""
    _offers(options, pools, y, figures, capacity_at)
    rows = len(limits)
    end_count = int(figures[ENDS])
    size = len(y)
    for end in range(end_count - 1, -1, -1):
        first_row = size - (end_count - end) * rows
        exact = figures[LOW_COST + end]
        lost = blur = 0.0
        for r in range(rows):
            exact -= y[first_row + r] * limits[r]
        for g in range(len(counts)):
            least = np.inf
            earned = total = expected = 0.0
            for o in range(starts[g], starts[g + 1]):
                value = options[NET + end, o]
                earned = max(earned, abs(value - options[COST, o]))
                for r in range(rows):
                    value += y[first_row + r] * weights[r, o]
                options[SHARE + end, o] = value
                least = min(least, value)
            if refresh and end == end_count - 1:
                options[SOFTNESS, starts[g]] = figures[TAU] * earned + NEAR_ZERO
            soft = options[SOFTNESS, starts[g]]
            for o in range(starts[g], starts[g + 1]):
                excess = options[SHARE + end, o] - least
                share = np.exp(-excess / soft) if excess < FAR * soft else 0
                options[SHARE + end, o] = share
                total += share
                expected += share * excess if share else 0.0
            for o in range(starts[g], starts[g + 1]):
                options[SHARE + end, o] /= total
            exact += counts[g] * least
            lost += counts[g] * soft * np.log(total)
            blur += counts[g] * expected / total
        ends[end, size], ends[end, size + 1], ends[end, size + 2] = exact - lost, exact, blur
    last = end_count - 1
    soft = figures[TAU] * (figures[HIGH_COST] - figures[LOW_COST]) + NEAR_ZERO
    difference = ends[last, size] - ends[0, size]
    rise = np.exp(-abs(difference) / soft) if last else 0.0
    figures[HIGH_SHARE] = (rise if difference >= 0 else 1.0) / (1 + rise)
    figures[EXACT] += min(ends[0, size + 1], ends[last, size + 1])
    figures[BLUR] += abs(difference) * rise / (1 + rise)

    width = 2 + rows
    for end in range(end_count):
        weight = figures[HIGH_SHARE] if end else 1 - figures[HIGH_SHARE]
        figures[BLUR] += weight * ends[end, size + 2]
        first_row = size - (end_count - end) * rows
        for k in range(size):
            ends[end, k] = -limits[k - first_row] if first_row <= k < first_row + rows else 0.0
        for g in range(len(counts)):
            count = 0
            for o in range(starts[g], starts[g + 1]):
                share = options[SHARE + end, o]
                p = max(pools[o], 0)
                live = pools[o] >= 0
                if share > 0:
                    shares[count] = share
                    index[count, 0], slopes[count, 0] = p, -options[WORK + end, o] * live
                    index[count, 1] = capacity_at + p
                    slopes[count, 1] = -options[CAPACITY, o] * live if capacity_at else 0.0
                    for r in range(rows):
                        index[count, 2 + r], slopes[count, 2 + r] = first_row + r, weights[r, o]
                    for u in range(width):
                        ends[end, index[count, u]] += counts[g] * share * slopes[count, u]
                    hessian[p, p] += weight * counts[g] * share * options[CURVATURE + end, o] * live
                    count += 1
            if count > 1 and options[SOFTNESS, starts[g]] > LEAST_SOFTNESS:
                factor = weight * counts[g] / options[SOFTNESS, starts[g]]
                _add_covariance(count, width, factor, shares, index, slopes, hessian, mean, touched)
        for k in range(size):
            gradient[k] += weight * ends[end, k]
    factor = rise / (1 + rise) ** 2 / soft
    for i in range(size if rise else 0):
        for k in range(i + 1):
            hessian[i, k] += factor * (ends[1, i] - ends[0, i]) * (ends[1, k] - ends[0, k])
    return min(ends[0, size], ends[last, size]) - soft * np.log1p(rise)


@subroutine
def _solve(matrix: Floats, vector: Floats) -> None:
    """Solve in place by Cholesky's method, from the lower triangle."""
    size = len(vector)
    for i in range(size):
        for k in range(i + 1):
            total = matrix[i, k]
            for c in range(k):
                total -= matrix[i, c] * matrix[k, c]
            if k < i:
                matrix[i, k] = total / matrix[k, k]
                vector[i] -= matrix[i, k] * vector[k]
            else:
                matrix[i, i] = np.sqrt(max(total, LEAST_PIVOT * abs(matrix[i, i]) + NEAR_ZERO))
        vector[i] /= matrix[i, i]
    for i in range(size - 1, -1, -1):
        vector[i] /= matrix[i, i]
        for k in range(i):
            vector[k] -= matrix[i, k] * vector[i]


@kernel(
    "UniTuple(i8, 2)(f8[:, ::1], f8[::1], f8[:, ::1], f8[:, ::1], i8[::1], i8[::1], i8[::1],"
    " f8[:, ::1], f8[::1], f8[::1], f8[::1], f8[::1], i8)"
)
def ascend(
    sizes: Floats, demands: Floats, moves: Floats, options: Floats, pools: Ints, starts: Ints,
    counts: Ints, weights: Floats, limits: Floats, units: Floats, y: Floats, figures: Floats,
    most_passes: int,
) -> tuple[int, int]:  # fmt: skip
    """Improve the prices `y`, cooling as they settle. Return whether done, and the passes made.

    A price times its entry in `units` is comparable to what all the jobs pay.
    """
    size = len(y)
    most = max(sizes.shape[1], len(pools))
    capacity_at = sizes.shape[1] - 1 if len(demands) else 0
    gradient, hessian, ends = np.empty(size), np.empty((size, size)), np.empty((2, size + 3))
    trial, step, mean = np.empty(size), np.empty(size), np.empty(size)
    softness = np.empty(len(sizes))
    shares, touched = np.empty(most), np.empty(most + size, np.int64)
    index, slopes = np.empty((most, 3 + len(limits)), np.int64), np.empty((most, 3 + len(limits)))
    value = -np.inf
    gain = length = 0.0
    passes = 0
    while True:
        passes += 1
        for i in range(size):
            lowest = max(LEAST_KEPT * y[i], LEAST_PRICE)
            trial[i] = max(y[i] + length * step[i], lowest) if length else y[i]
            gradient[i] = mean[i] = 0.0
            for k in range(size):
                hessian[i, k] = 0.0
        reached = _jobs(
            sizes, demands, moves, trial, figures, softness, length == 0, gradient, hessian,
            shares, index, slopes, mean, touched,
        ) + _machines(
            options, pools, starts, counts, weights, limits, trial, figures, capacity_at,
            length == 0, gradient, hessian, ends, shares, index, slopes, mean, touched,
        )  # fmt: skip
        if length and not (reached >= value + ARMIJO * length * gain):
            figures[RADIUS] *= RADIUS_DECAY
            may_retry = length > SHORTEST_STEP and passes < most_passes + EXTRA_PASSES
            length = BACKTRACK * length if may_retry else 0.0
            continue
        if length == 1:
            figures[RADIUS] = min(RADIUS_GROWTH * figures[RADIUS], MOST_RADIUS)
        value = reached
        for i in range(size):
            y[i] = trial[i]
        if figures[EXACT] >= figures[CUTOFF] or not np.isfinite(value):
            return 1, passes
        if passes >= most_passes:
            return 0, passes

        # Damping by the gradient keeps each step within a radius, and vanishes at the optimum.
        tolerance = max(figures[TOLERANCE], figures[PRECISION] * figures[PAID])
        imbalance = 0.0
        for i in range(size):
            usual = y[i] + max(figures[PAID], tolerance) / units[i]
            radius = figures[RADIUS] * usual
            if gradient[i] < 0:
                radius = min(radius, y[i])
                usual = y[i]
            imbalance += abs(gradient[i]) * usual
            hessian[i, i] += abs(gradient[i]) / (radius + NEAR_ZERO) + RIDGE * hessian[i, i]
            step[i] = gradient[i]
        _solve(hessian, step)
        gain = 0.0
        length = 1.0
        for i in range(size):
            gain += gradient[i] * max(step[i], -(1 - LEAST_KEPT) * y[i])
        balanced = (COOLING_IMBALANCE + IMBALANCE_PER_TAU * figures[TAU]) * figures[PAID]
        if figures[BLUR] <= tolerance or figures[TAU] < LEAST_TAU:
            if imbalance <= FINAL_IMBALANCE * tolerance or not gain > FINAL_GAIN * tolerance:
                return 1, passes
        elif gain < COOLING_GAIN * figures[BLUR] and imbalance < balanced + tolerance:
            figures[TAU] *= COOLING
            figures[RADIUS] = RADIUS_PER_TAU * figures[TAU]
            length = 0.0


@kernel("void(f8[:, ::1], f8[::1], f8[::1], f8[::1], f8[:, ::1], f8, f8[::1])")
def least_payments(
    sizes: Floats, prices: Floats, demands: Floats, demand_prices: Floats, moves: Floats,
    move_price: float, payments: Floats,
) -> None:  # fmt: skip
    """What each job pays for its cheapest pool, or for its rejection in the last column."""
    for j in range(len(sizes)):
        payments[j] = np.inf
        for p in range(sizes.shape[1]):
            if sizes[j, p] < np.inf:
                cost = sizes[j, p] * prices[p] + demands[j] * demand_prices[p]
                cost += move_price * moves[j, p] if len(moves) else 0.0
                payments[j] = min(payments[j], cost, MOST_PAYMENT)
