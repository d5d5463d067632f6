"""The median that the original reports when some residuals are not numbers.

NaN compares as neither smaller nor larger, so it leaves a sort unfinished in a way that depends on the algorithm.
ADMB's is a median-of-three quicksort down to short runs, followed by an insertion sort.
"""

SHORT_RUN = 5


def median_despite_nan(values: list[float]) -> float:
    """The lower median that ADMB's sort would give. `values` is sorted in place, as far as its NaNs allow."""
    runs = [(0, len(values) - 1)] if len(values) >= SHORT_RUN else []
    while runs:
        runs += [(low, high) for low, high in _partition(values, *runs.pop()) if high - low >= SHORT_RUN]
    smallest = min(range(len(values))[:SHORT_RUN], key=values.__getitem__)
    values[0], values[smallest] = values[smallest], values[0]
    for end in range(2, len(values)):
        place = end
        while place and values[place] < values[place - 1]:
            values[place - 1], values[place] = values[place], values[place - 1]
            place -= 1
    return values[(len(values) - 1) // 2]


def _partition(values: list[float], low: int, high: int) -> tuple[tuple[int, int], tuple[int, int]]:
    """One step of quicksort on `values[low : high + 1]`. Returns the ends of the two parts that remain to be sorted."""

    def order(first: int, second: int) -> bool:
        is_swapped = values[second] < values[first]
        if is_swapped:
            values[first], values[second] = values[second], values[first]
        return is_swapped

    middle = (low + high) // 2
    order(low, middle)
    if order(middle, high):
        order(low, middle)
    pivot, left, right = values[middle], low + 1, high - 1
    while left <= right:
        while values[left] < pivot:
            left += 1
        while pivot < values[right]:
            right -= 1
        if left <= right:
            values[left], values[right] = values[right], values[left]
            left, right = left + 1, right - 1
    return (low, right), (left, high)
