"""A result folder as a program sees it."""

from os import PathLike
from typing import Any

from wdmgroom import display
from wdmgroom.experiment.store.reader import FolderReader, Row
from wdmgroom.model.plan import Plan


class Results:
    """The runs in a result folder. Each table is a list of dictionaries, as pandas takes them.

    Parameters
    ----------
    folder : str or path
        As for `load_results`. It is kept, as a `pathlib.Path`, in the attribute `folder`.

    Examples
    --------
    >>> import wdmgroom
    >>> network = {"links": [["A", "B"]], "capacity": "OC-48"}
    >>> experiment = {
    ...     "network": network,
    ...     "traffic": [["A", "B", "OC-48", 2]],
    ...     "sweep": {"network.wavelengths": [1, 2]},
    ... }
    >>> results = wdmgroom.run(experiment, "two-runs", jobs=1, report=False)
    >>> [row["carried"] for row in results.runs]
    [48, 96]
    """

    def __init__(self, folder: str | PathLike[str]) -> None:
        self._reader = FolderReader(folder)
        self.folder = self._reader.folder

    @property
    def provenance(self) -> dict[str, Any]:
        """Versions, plugins, seeds and the hashes of input files."""
        return self._reader.manifest.provenance

    @property
    def runs(self) -> list[Row]:
        """The rows of runs.csv. A run that failed has an `error`."""
        return list(self._reader.rows())

    @property
    def summary(self) -> list[Row]:
        """The rows of summary.csv: each configuration's means and 95% intervals."""
        return list(self._reader.summary_rows())

    @property
    def differences(self) -> list[Row]:
        """The rows of differences.csv: choices compared, replication by replication."""
        return list(self._reader.difference_rows())

    @property
    def sought(self) -> list[Row]:
        """The rows of seek.csv: the value that `[seek]` found for each configuration.

        Examples
        --------
        >>> import wdmgroom
        >>> seek = {"key": "network.wavelengths", "between": [1, 8]}
        >>> experiment = {
        ...     "network": {"links": [["A", "B"]], "capacity": "OC-48"},
        ...     "traffic": [["A", "B", "OC-12", 9]],
        ...     "seek": seek | {"measure": "throughput", "at_least": 1},
        ... }
        >>> (row,) = wdmgroom.run(experiment, "fewest", report=False).sought
        >>> row["mean"], row["status"]
        (3.0, 'found')
        """
        return list(self._reader.sought_rows())

    @property
    def trials(self) -> list[Row]:
        """The rows of trials.csv: each value that `[seek]` tried, and the measure there."""
        return list(self._reader.trial_rows())

    def plan(self, run: str | int | None = None) -> Plan:
        """Load the plan of a static run.

        Parameters
        ----------
        run : str or int, optional
            The run's id, or its position from 1 in `list_runs`. By default the first run.

        Returns
        -------
        Plan
            The plan as it was saved.

        Raises
        ------
        InputError
            If there is no such run, or it is dynamic, failed or unfinished.

        Examples
        --------
        >>> import wdmgroom
        >>> network = {"links": [["A", "B"]], "capacity": "OC-48"}
        >>> experiment = {
        ...     "network": network,
        ...     "traffic": [["A", "B", "OC-48", 2]],
        ...     "sweep": {"network.wavelengths": [1, 2]},
        ... }
        >>> results = wdmgroom.run(experiment, "two-plans", jobs=1, report=False)
        >>> len(results.plan(2).lightpaths)
        2
        """
        return self._reader.plan(run)

    def __repr__(self) -> str:
        return f"Results({str(self.folder)!r})"

    def _repr_html_(self) -> str | None:
        return display.as_html(self)


def load_results(folder: str | PathLike[str]) -> Results:
    """Open a result folder, finished or not.

    Parameters
    ----------
    folder : str or path
        A folder that `run` wrote.

    Returns
    -------
    Results
        Its tables and plans.

    Raises
    ------
    InputError
        If it is not a result folder.

    Examples
    --------
    >>> import wdmgroom
    >>> network = {"topology": "six-node", "wavelengths": 3, "capacity": "OC-48"}
    >>> _ = wdmgroom.run({"network": network}, "six-node", report=False)
    >>> wdmgroom.load_results("six-node").runs[0]["offered"]
    988
    """
    return Results(folder)
