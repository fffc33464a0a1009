"""The six graphs of the GraphMini paper, from the Stanford Large Network Dataset Collection."""

import os
from pathlib import Path, PurePosixPath
from typing import NamedTuple

from gm.atomic import atomic_write
from gm.errors import GraphError
from gm.graph.graph import Graph
from gm.io import read
from gm.machine.folders import cache_folder, located, usual_cache_folders

SNAP_URL = "https://snap.stanford.edu/data/"


class Dataset(NamedTuple):
    path: str
    ids: int
    rows: int
    """As SNAP counts them: with loops and repeats."""


DATASETS = {
    "wiki": Dataset("wiki-Vote.txt.gz", 7_115, 103_689),
    "youtube": Dataset("bigdata/communities/com-youtube.ungraph.txt.gz", 1_134_890, 2_987_624),
    "patents": Dataset("cit-Patents.txt.gz", 3_774_768, 16_518_948),
    "livejournal": Dataset("bigdata/communities/com-lj.ungraph.txt.gz", 3_997_962, 34_681_189),
    "orkut": Dataset("bigdata/communities/com-orkut.ungraph.txt.gz", 3_072_441, 117_185_083),
    "friendster": Dataset(
        "bigdata/communities/com-friendster.ungraph.txt.gz", 65_608_366, 1_806_067_135
    ),
}


def snap(
    name: str,
    *,
    directed: bool = False,
    cache: str | os.PathLike[str] | None = None,
    mirror: str = SNAP_URL,
) -> Graph:
    """One of wiki, youtube, patents, livejournal, orkut and friendster, downloaded on first use.

    The file is kept in `cache`: by default the folder that `GM_DATA` names, or else `data` in
    gm's cache folder. `mirror` is the address of a copy of SNAP's `data` folder.
    """
    dataset = DATASETS.get(str(name).lower())
    if dataset is None:
        raise GraphError(f"unknown dataset {name!r}; choose from {', '.join(DATASETS)}")
    file_name = PurePosixPath(dataset.path).name
    named = cache or os.environ.get("GM_DATA") or _default_folder(file_name)
    if not (folder := located(named)):
        raise GraphError(f"{named} starts at a home folder that is not known; give its full path")
    file, url = folder / file_name, f"{mirror.rstrip('/')}/{dataset.path}"
    try:
        if not (cached := file.exists()):
            _download(url, file)
    except (OSError, ValueError) as error:  # requests' errors are among these
        raise GraphError(
            f"cannot download {url} ({error}); fetch it by hand into {folder}"
        ) from None
    try:
        return _checked(read(file, directed=directed), dataset, file)
    except GraphError as error:
        if cached:  # it may be the user's own
            raise GraphError(f"{error}; delete {file} to download it anew") from None
        file.unlink()
        raise GraphError(f"the download of {url} is unusable, and was deleted: {error}") from None


def _default_folder(file_name: str) -> Path:
    """An earlier download still serves where its folder is read-only, as on a cluster's nodes."""
    folders = [folder / "data" for folder in (cache_folder(), *usual_cache_folders())]
    return next((each for each in folders if os.access(each / file_name, os.R_OK)), folders[0])


def _download(url: str, file: Path) -> None:
    """Pooch's own `fetch` would ignore the umask, and leave a file that only its owner can read."""
    from pooch.downloaders import choose_downloader

    file.parent.mkdir(parents=True, exist_ok=True)
    with atomic_write(file) as draft:
        choose_downloader(url)(url, draft, None)


def _checked(graph: Graph, dataset: Dataset, file: Path) -> Graph:
    rows = graph.num_edges + graph.dropped_loops + graph.dropped_repeats
    if (graph.num_vertices, rows) != (dataset.ids, dataset.rows):
        raise GraphError(
            f"{file.name} has {graph.num_vertices:,} vertices and {rows:,} rows, not the known "
            f"{dataset.ids:,} and {dataset.rows:,}"
        )
    return graph
