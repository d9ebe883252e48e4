"""A coverage-guided fuzzer on one parser. It needs `pip install atheris`.

python scripts/fuzz.py formula|unit|chemical|composition|heading SECONDS
"""

import sys
import tempfile
import traceback
from pathlib import Path

import atheris

with atheris.instrument_imports(include=["propdb"]):
    from fuzz_targets import TARGETS, check

# Regular expressions and Python's own parser give no coverage to steer by, so it gets words.
WORDS = (
    "1e308 1e-308 1e999 e-320 999 0.0 -0 10^ 10^-400 10^400 ×10^ ± ⁻ ² ٣ ½ % (9) )9999 ** solve( "
    "ln( sqrt( exp( min( abs( _ lambda log10( /K °C degC dB delta_ Pa mol x_ wt% u( k= A/B B+C C= ;"
)
# The shortest text for each kind of failure and place, so that one fault hides no other.
found: dict[str, str] = {}


def try_one(data: bytes) -> None:
    text = data.decode(errors="ignore")
    try:
        check(sys.argv[1], text)
    except Exception as error:
        frame = traceback.extract_tb(error.__traceback__)[-1]
        kind = f"{type(error).__name__} at {Path(frame.filename).name}:{frame.lineno}"
        if kind not in found or len(text) < len(found[kind]):
            found[kind] = text
            print(f"FOUND {kind}: {text!r}", flush=True)


if __name__ == "__main__":
    atheris.enabled_hooks.add("str")
    corpus = Path(tempfile.mkdtemp(prefix="propdb-fuzz-"))
    for number, example in enumerate(TARGETS[sys.argv[1]][1]):
        (corpus / str(number)).write_text(example, encoding="utf-8")
    words = corpus.with_suffix(".words")
    escaped = ("".join(f"\\x{byte:02x}" for byte in word.encode()) for word in WORDS.split())
    words.write_text("".join(f'"{word}"\n' for word in escaped))
    limits = f"-max_total_time={sys.argv[2]}", "-max_len=200", "-timeout=10", f"-dict={words}"
    atheris.Setup([sys.argv[0], str(corpus), f"-artifact_prefix={corpus}/", *limits], try_one)
    atheris.Fuzz()
