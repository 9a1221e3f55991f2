"""Every fuzz target by name, with its valid samples."""

from tests.fuzzing import files, streams

_ALL = streams.SAMPLES | files.SAMPLES
TARGETS = {target.__name__: target for target in _ALL}
SAMPLES = {
    target.__name__: [each.encode() if isinstance(each, str) else each for each in samples]
    for target, samples in _ALL.items()
}
