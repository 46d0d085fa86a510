"""Each policy's colour. Figures and instruments share it, and only figures need Matplotlib."""

import re

#: From Okabe and Ito's palette and Paul Tol's. UCB is grey, to stand apart from IDS-UCB.
COLOURS = {
    "EBIDS": "#D55E00",
    "EB-UCB": "#E69F00",
    "IDS-UCB": "#0072B2",
    "UCB": "#8A8A8A",
    "NAOFUL": "#009E73",
    "OLSOFUL": "#CC79A7",
    "NormFreeIDS": "#332288",
    "AutoIDS": "#117733",
    "LinTS": "#999933",
    "BayesianIDS": "#882255",
    "greedy": "#44AA99",
    "TopTwoIDS": "#AA4499",
}
OTHER = "#666666"


def words_of(label: object) -> list[str]:
    """The words of a label, as names are matched: "IDS-UCB (oracle)" gives idsucb and oracle."""
    return re.findall(r"\w+", str(label).replace("-", "").lower())


def colour_of(label: object) -> str:
    """The colour of the policy that `label` names."""
    words = words_of(label)
    return next((colour for name, colour in COLOURS.items() if words_of(name)[0] in words), OTHER)
