from dataclasses import dataclass


@dataclass
class Figure:
    name: str
    measured: str
    baseline: str
    target: str
    met: bool

    def __str__(self):
        verdict = "met" if self.met else "**missed**"
        return f"| {self.name} | {self.measured} | {self.baseline} | {self.target} | {verdict} |"


def p95(samples):
    return sorted(samples)[len(samples) * 95 // 100]
