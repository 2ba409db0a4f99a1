"""What it costs to write a policy as numbers, as a formula or as a Python function."""

import against
import attrs
from measuring import best_time, report

import wdmgroom

GERMANY = {
    "topology": "topohub:sndlib/germany50",
    "traffic": {"type": "random", "count": 1500},
    "wavelengths": 20,
    "transceivers": 20,
}
# Each case, and the most times MinTH's time that a formula should take.
CASES = {
    "Dynamic NSFNET, 200,000 requests": (against.DYNAMIC | {"requests": 200_000}, 2),
    "germany50, LCF": (GERMANY, 4),
    "NSFNET, MUF": (against.NSFNET | {"selection": "MUF"}, 5),
}


@attrs.frozen
class ThirdParty:
    """MinTH's weights, but for that of a wavelength-link."""

    wavelength_link: object

    def weights(self):
        numbers = {"grooming": 1000, "transmitter": 20, "receiver": 20, "lightpath": 1}
        return wdmgroom.Weights(wavelength_link=self.wavelength_link, **numbers)


def policies():
    ways = {
        "MinTH": "MinTH",
        "numbers": ThirdParty(10),
        "a formula": ThirdParty(wdmgroom.Formula("10 + 50 * utilization")),
        "a function": ThirdParty(lambda edges, state: 10 + 50 * edges.utilization),
    }
    for name, (case, most) in CASES.items():
        work = [against.prepared(case | {"policy": policy}) for policy in ways.values()]
        # They take turns, so that a slow spell hits all alike.
        rounds = [[best_time(action)[0] for action in work] for _ in range(5)]
        built_in, *others = map(min, zip(*rounds, strict=True))
        report(f"{name}, MinTH", f"{built_in:.3g} s")
        for way, seconds in zip(list(ways)[1:], others, strict=True):
            target = (f"{most} times", seconds <= most * built_in) if way == "a formula" else ()
            report(f"The same with {way}", f"{seconds / built_in:.2f} times", *target)
