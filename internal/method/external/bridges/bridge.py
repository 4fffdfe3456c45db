"""Speaks grouprecover's protocol for the functions in a user's file.

    bridge.py ROLE[,KEY...] FILE ORIGINAL PROBLEM ANSWER

ROLE is solver, prox, penalty or problem, and each KEY is a parameter that will be given. FILE is
run as if it were ORIGINAL.
"""
from __future__ import annotations

import ast
import contextlib
import errno
import functools
import gc
import importlib.machinery
import importlib.util
import inspect
import linecache
import os
import random
import re
import signal
import site
import sys
import sysconfig
import tempfile
import threading
import time
import traceback
import types
from typing import Any, Callable, Iterator

try:
    import numpy as np
except ImportError:
    sys.exit(f"{sys.executable} cannot import NumPy; install it, or name another Python in GROUPRECOVER_PYTHON")


class Mistake(Exception):
    """A breach of the interface, which needs no traceback."""


class Aborted(BaseException):
    """A fault that is not the user's. Their "except Exception" lets it pass."""


@contextlib.contextmanager
def our_fault(path: str) -> Iterator[None]:
    try:
        yield
    except (OSError, MemoryError) as error:
        raise Aborted(f"cannot use {path}: {error!r}") from None


class Channel:
    """The lines and the two files of the protocol."""

    def __init__(self, problem: str, answer: str) -> None:
        self.problem, self.answer = problem, answer
        # The user's code may read its input or close its output, so the protocol gets copies of both.
        self.requests, self.replies = os.fdopen(os.dup(0)), os.dup(1)
        os.dup2(os.open(os.devnull, os.O_RDONLY), 0)

    def say(self, *words: object) -> None:
        os.write(self.replies, os.fsencode(" ".join(map(str, ["@grouprecover", *words])) + "\n"))

    def read(self) -> np.ndarray:
        with our_fault(self.problem):
            return np.fromfile(self.problem, "<f8")

    def write(self, content: bytes) -> None:
        with our_fault(self.answer), open(self.answer, "wb") as file:
            file.write(content)

    def explain(self, error: BaseException, *place: int) -> None:
        """Reports a failure, without this file's frames."""
        try:
            if isinstance(error, Aborted) or getattr(error, "errno", 0) in (errno.ENOSPC, errno.EDQUOT, errno.EFBIG):
                raise Aborted(error)
            frames = error.__traceback__
            while frames and frames.tb_frame.f_code.co_filename == __file__:
                frames = frames.tb_next
            trace = "".join(traceback.format_exception(type(error), error, frames))
            self.write((str(error) if isinstance(error, Mistake) else trace).encode(errors="replace"))
            self.say("failed", *place)
        except Aborted as fault:
            self.say("aborted", fault)


def watch(channel: Channel, original: str) -> None:
    """Reports each file that is opened or loaded, outside the system's and the interpreter's own."""
    system = ["/bin", "/dev", "/etc", "/lib", "/proc", "/run", "/sys", os.path.expanduser("~/.cache"),
              *(os.path.join(top, name) for top in ("/usr", sys.prefix) for name in ("bin", "lib", "lib64", "share"))]
    folders = [*map(sysconfig.get_path, ("stdlib", "platstdlib")), *site.getsitepackages(), site.getusersitepackages(),
               os.path.dirname(channel.problem), *(top for top in system if not original.startswith(top + os.sep))]
    ignored = tuple(os.path.join(os.path.abspath(folder), "") for folder in folders)
    reported = set()

    def hook(event: str, args: tuple[Any, ...]) -> None:
        if event == "open":
            path, verb = args[0], "writes" if args[2] & (os.O_WRONLY | os.O_RDWR) else "reads"
        elif event == "os.rename":
            path, verb = args[1], "writes"
        elif event == "import":  # only a compiled extension has its path here
            path, verb = args[1], "reads"
        elif event in ("ctypes.dlopen", "subprocess.Popen"):
            path, verb = args[0], "reads"
        else:
            return
        try:
            path = os.path.abspath(os.fsdecode(path))
            if path.endswith(".pyc") or "__pycache__" in path:
                path = importlib.util.source_from_cache(path)
        except (TypeError, ValueError, OSError):  # a descriptor, or a cache such as Numba's
            return
        if (verb, path) not in reported and not path.startswith(ignored) and "\n" not in path:
            reported.add((verb, path))
            channel.say(verb, path)

    sys.addaudithook(hook)


def load(file: str, original: str, scratch: str) -> types.ModuleType:
    """Imports the user's file under its own name, by which pickles know its functions."""
    folder, name = os.path.split(os.path.splitext(original)[0])
    folders = [folder, os.path.dirname(os.path.realpath(original))]  # they differ if the file is a link
    with open(file, "rb") as handle:
        source = handle.read()
    sys.argv, sys.path[:] = [original], [entry for entry in sys.path if os.path.realpath(entry) != scratch]
    if "." in name or name in sys.modules or name in getattr(sys, "stdlib_module_names", ()):
        name = "grouprecover_solver"
        sys.path += folders  # so that it hides no module of Python's
    else:
        sys.path[:0] = folders
    if not getattr(sys.flags, "safe_path", False):
        sys.path.append(os.getcwd())
    tree, package = ast.parse(source, file), ""
    relative = [node for node in ast.walk(tree) if isinstance(node, ast.ImportFrom) and node.level]
    try:
        package = import_package(folders) if relative else ""
    except Exception:
        if any(node in tree.body for node in relative):  # the others may have a fallback, or never run
            raise

    # The processes of a pool import this stand-in, which no edit of the user's changes.
    text = f"__file__ = {original!a}\nexec(compile({source!a}, {file!a}, 'exec', dont_inherit=True))\n"
    with open(os.path.join(scratch, name + ".py"), "w") as stand_in:
        stand_in.write(text)
    module = types.ModuleType(f"{package}.{name}".lstrip("."))
    sys.modules[module.__name__], module.__package__ = module, package
    exec(compile(text, __file__, "exec"), vars(module))
    sys.path.insert(0, scratch)
    return module


def is_package(folder: str) -> bool:
    return os.path.exists(os.path.join(folder, "__init__.py"))


def import_package(folders: list[str]) -> str:
    """Imports the package of a module with relative imports, and returns its name."""
    top, inner = max(folders, key=is_package), ""
    while is_package(os.path.dirname(top)) and top != os.path.dirname(top):
        top, inner = os.path.dirname(top), f".{os.path.basename(top)}{inner}"
    root, name = os.path.split(top)
    sys.path.insert(len(folders), root)
    found = importlib.util.find_spec(name) if name and "." not in name else None
    if top not in (getattr(found, "submodule_search_locations", None) or ()):  # its name means something else
        name = "grouprecover_package"
        sys.modules[name] = importlib.util.module_from_spec(importlib.machinery.ModuleSpec(name, None))
        sys.modules[name].__path__ = [top]
    package = importlib.import_module(name + inner)
    package.__path__ = list(dict.fromkeys([*package.__path__, *folders]))
    return package.__name__


class Seeds:
    """Makes the random numbers of a solve independent of the solves before it."""

    def __init__(self) -> None:
        self.entropy = random.Random()  # for default_rng() with no seed
        self.states: list[tuple[Callable[[Any], None], Any]] = []
        self.kept: list[Any] = []  # the generators that have those states
        generators = getattr(getattr(np.random, "bit_generator", None), "__dict__", {})
        fresh = {"randbits": generators.get("randbits")}
        generators["randbits"] = self.entropy.getrandbits
        if hasattr(os, "register_at_fork"):  # the processes of a pool must not all draw alike
            os.register_at_fork(after_in_child=lambda: generators.update(fresh))
        self.reset()
        self.entropy.seed(1)  # a generator of the module must not repeat one of a solve

    def remember(self) -> None:
        """Notes the state of each generator that loading has made."""
        file_names = getattr(vars(tempfile).get("_name_sequence"), "_rng", None)  # which must not repeat
        for item in gc.get_objects():
            if type(item) is random.Random and item is not file_names:
                self.states.append((item.setstate, item.getstate()))
                self.kept.append(item)
            elif type(item) is np.random.RandomState:
                self.states.append((item.set_state, item.get_state(legacy=False)))
            elif np.random.BitGenerator in type(item).__mro__:
                self.states.append((types.MethodType(type(item).state.__set__, item), item.state))
                self.kept.append(item)

    def reset(self, words: list[int] | None = None) -> None:
        """Starts every generator again: as in every solve, or on a stream that follows from a problem's seed."""
        for restore, state in self.states:
            restore(state)
        for item in self.kept if words else ():
            if type(item) is random.Random:
                item.seed(f"{item.random()} {words}")
            else:
                item.state = type(item)([int(item.random_raw()), *(words or ())]).state
        seeds = np.random.SeedSequence([*words, 1]).generate_state(5).tolist() if words else [0] * 5
        self.entropy.seed(seeds[0])
        random.seed(seeds[1])
        np.random.seed(seeds[2])
        numba = sys.modules.get("numba._helperlib")  # compiled code has generators of its own
        if numba and hasattr(numba, "rnd_seed"):
            numba.rnd_seed(numba.rnd_get_np_state_ptr(), seeds[3])
            numba.rnd_seed(numba.rnd_get_py_state_ptr(), seeds[4])


class Parameters:
    """The arguments of a user's function that follow the leading ones."""

    def __init__(self, function: Callable[..., Any], leading: list[str], facts: list[str], given: list[str]) -> None:
        options: dict[str, Any] = {}
        if sys.version_info >= (3, 14):  # an annotation may name what only a type checker imports
            options["annotation_format"] = importlib.import_module("annotationlib").Format.FORWARDREF
        try:
            self.signature = inspect.signature(function, **options)
        except ValueError:  # compiled code need not tell
            self.signature = inspect.signature(lambda *_: None)
        self.leading, self.given = leading, given
        arguments = self.signature.parameters.values()
        self.defaults = {a.name: a.default for i, a in enumerate(arguments)
                         if a.kind == a.KEYWORD_ONLY or a.kind == a.POSITIONAL_OR_KEYWORD and i >= len(leading)}
        self.facts = [name for name in facts if name in self.defaults]
        self.keys = [name for name in self.defaults if name not in facts]
        if any(a.kind == a.VAR_KEYWORD for a in arguments):
            self.keys += [key for key in given if key not in (*self.signature.parameters, *facts)]
        self.declared = self.facts + [key + "=" + "text" * isinstance(self.defaults.get(key), str) for key in self.keys]

    def check(self, takes: str) -> None:
        """Refuses a function that cannot be called with the facts and the given parameters."""
        try:
            if set(self.given) <= set(self.keys):  # otherwise the unknown key is the better complaint
                self.signature.bind(*self.leading, **dict.fromkeys(self.facts + self.given))
        except TypeError as error:
            raise Mistake(f"it {takes}; any other argument needs a default or --param: {error}")

    def values(self, request: list[str]) -> dict[str, object]:
        pairs = (word.split("=") for word in request if "=" in word)
        return {key: convert(text, self.defaults.get(key)) for key, text in pairs if key in self.keys}


def convert(text: str, default: object) -> object:
    """Gives the value of a parameter the type that its default or its spelling suggests."""
    if isinstance(default, str):
        return text
    if re.fullmatch(r"-?\d+", text) and not isinstance(default, float):
        return int(text)
    try:
        return float(text)
    except ValueError:
        return {"true": True, "false": False, "none": None}.get(text.lower(), text)


def numbers(value: object, name: str, is_complex: bool) -> np.ndarray:
    array = np.asarray(value)
    if array.dtype.kind not in "biufc":
        raise Mistake(f"{name} is of type {type(value).__name__}; it must be an array of numbers")
    if array.dtype.kind != "c" or is_complex:
        return array
    if array.imag.any():
        raise Mistake(f"{name} is complex, but the problem is real")
    return array.real


class Callback:
    """Takes the iterates of one solve, from any thread, and keeps the solve's clock."""

    def __init__(self, channel: Channel, encode: Callable[[np.ndarray, str], bytes], is_shown: bool) -> None:
        self.channel, self.encode, self.is_shown = channel, encode, is_shown
        self.lock, self.is_open, self.count, self.caller = threading.Lock(), True, 0, ("", 0)
        self.start = time.perf_counter()

    def take(self, iterate: object, *_: object, **__: object) -> None:
        x = numbers(iterate, "the iterate", True)  # on the clock, since JAX's arrays are not yet computed
        with self.lock:
            if not self.is_open:  # a thread has outlived its solve
                return
            called, encoded = time.perf_counter(), self.encode(x, "the iterate")
            self.count, frame = self.count + 1, sys._getframe(1)
            self.caller = frame.f_code.co_filename, frame.f_lineno
            if self.is_shown:
                self.channel.write(encoded)
                self.channel.say("iterate", called - self.start)
                self.channel.requests.readline()
            self.start += time.perf_counter() - called

    def close(self) -> float:
        """Returns the seconds that the solve has taken outside the callback."""
        with self.lock:
            self.is_open = False
            return time.perf_counter() - self.start

    def ended_the_loop(self) -> bool:
        """Tells whether the solver seems to have taken the first call's None for a request to stop."""
        return self.count == 1 and bool(re.search(r"\bwhile\b|(\bnot |=) *[\w.]+\(", linecache.getline(*self.caller)))


class Solver:
    """Serves solve(A, b, groups, ...)."""

    def __init__(self, module: types.ModuleType, given: list[str], channel: Channel) -> None:
        if not callable(getattr(module, "solve", None)):
            raise Mistake("it defines no function solve(A, b, groups)")
        self.solve, self.channel = module.solve, channel
        self.parameters = Parameters(self.solve, ["A", "b", "groups"], ["k", "sigma", "callback"], given)
        self.parameters.check("must take A, b, groups")
        self.declared = self.parameters.declared
        for name, fact in ("k", "the number of active groups"), ("sigma", "the noise level"):
            default = self.parameters.defaults.get(name)
            if isinstance(default, (int, float)) and default:
                channel.say("warning", f"{name}={default} is overwritten by {fact}; rename it if it is something else")

    def answer(self, request: list[str]) -> None:
        values = self.channel.read()
        m, n, vectors, is_complex, k = map(int, values[:5])
        entries, columns = values[6 + n:].view("<c16" if is_complex else "<f8"), (vectors,) if vectors > 1 else ()
        A, b = entries[:m * n].reshape((m, n), order="F"), entries[m * n:].reshape((m, *columns), order="F")

        def encode(array: np.ndarray, name: str) -> bytes:
            x = numbers(array, name, bool(is_complex))
            if x.shape != (n, vectors) and (vectors > 1 or x.shape not in ((n,), (1, n))):
                raise Mistake(f"{name} has the shape {x.shape}; it must be {(n, *columns)}")
            return x.astype(entries.dtype).tobytes(order="F")

        groups, arguments = values[6:6 + n].astype(int), self.parameters.values(request)
        callback = Callback(self.channel, encode, "callback" in request)
        facts = {"k": k, "sigma": float(values[5]), "callback": callback.take}
        try:
            returned = self.solve(A, b, groups, **arguments, **{name: facts[name] for name in self.parameters.facts})
            x = numbers(returned[0] if isinstance(returned, tuple) and returned else returned, "x", True)
            getattr(sys.modules.get("jax"), "effects_barrier", lambda: None)()  # its callbacks may lag behind x
        finally:
            seconds = callback.close()
        if callback.ended_the_loop():
            self.channel.say("warning callback returns nothing, and the solve ended after its first call;",
                             "a loop such as 'while callback(x)' needs its own rule to stop")
        self.channel.write(encode(x, "x"))
        self.channel.say("done", seconds, callback.count)


class Formula:
    """Serves prox(y, nu) and penalty(u), for a batch of groups at a time."""

    def __init__(self, module: types.ModuleType, given: list[str], channel: Channel) -> None:
        self.module, self.channel = module, channel
        self.declared: list[str] = []
        self.parameters: dict[str, Parameters] = {}
        for name, leading, prefix in ("prox", ["y", "nu"], ""), ("penalty", ["u"], "penalty."):
            if callable(getattr(module, name, None)):
                self.parameters[name] = Parameters(getattr(module, name), leading, [], given)
                self.declared += [name, *(prefix + word for word in self.parameters[name].declared)]
        if not self.declared:
            raise Mistake("it defines no function prox(y, nu)")
        if "prox" in self.parameters:
            self.parameters["prox"].check("must take y, nu")
        self.file = open(channel.problem, "w+b", buffering=0)

    def answer(self, request: list[str]) -> None:
        with our_fault(self.channel.problem):
            self.file.seek(0)
            values = np.frombuffer(bytearray(self.file.read()), "<f8")
        count, is_complex = map(int, values[:2])
        sizes, nus = values[2:2 + 2 * count].reshape(2, count)
        entries = values[2 + 2 * count:].view("<c16" if is_complex else "<f8")
        ends = (sizes.cumsum().astype(int) // (1 + is_complex)).tolist()
        is_prox = request[0] == "prox"
        if "+" not in request:
            function, given = getattr(self.module, request[0]), self.parameters[request[0]].values(request)
            self.function = functools.partial(function, **given) if given else function
        function = self.function
        results, dtype, lo, g = entries if is_prox else np.empty(count), entries.dtype, 0, 0
        try:
            for g, (hi, nu) in enumerate(zip(ends, nus.tolist())):
                y, lo = entries[lo:hi], hi
                if not is_prox:
                    results[g] = self.shaped(function(y), 1, "the penalty", False)[0]
                    continue
                u = function(y, nu)
                usual = type(u) is np.ndarray and u.dtype is dtype and u.shape == y.shape
                y[...] = u if usual else self.shaped(u, len(y), "the prox", bool(is_complex))
        except BaseException as error:
            return self.channel.explain(error, g)
        with our_fault(self.channel.problem):
            self.file.seek(0)
            self.file.write(results.tobytes())
        self.channel.say("done")

    @staticmethod
    def shaped(value: object, size: int, name: str, is_complex: bool) -> np.ndarray:
        array = numbers(value, name, is_complex)
        if array.size != size or array.squeeze().ndim > 1:
            raise Mistake(f"{name} has the shape {array.shape}; it must be {(size,)}")
        return array.ravel()


class Problem:
    """Serves problem(rng, k, m, ...). generator.go describes the two files."""

    def __init__(self, module: types.ModuleType, given: list[str], channel: Channel, seeds: Seeds) -> None:
        if not callable(getattr(module, "problem", None)):
            raise Mistake("it defines no function problem(rng, k, m)")
        self.problem, self.channel, self.seeds = module.problem, channel, seeds
        self.parameters = Parameters(self.problem, [], ["rng", "k", "m", "group_count", "group_size", "intra"], given)
        self.parameters.check("may take rng, k, m, group_count, group_size and intra")
        self.declared = self.parameters.declared
        channel.write(b"")

    def answer(self, request: list[str]) -> None:
        *sizes, intra, high, low, most_entries, most_values = self.channel.read().tolist()
        words = [int(high), int(low)]
        self.seeds.reset(words)
        facts = dict(zip(["k", "m", "group_count", "group_size"], map(int, sizes)),
                     intra=intra, rng=np.random.default_rng(words))
        arguments = self.parameters.values(request)
        arrays = self.problem(**arguments, **{name: facts[name] for name in self.parameters.facts})
        if not isinstance(arrays, (tuple, list)) or len(arrays) not in (3, 4):
            raise Mistake("it must return A, x, groups or A, x, groups, b")
        named = [(name, value) for name, value in zip(["A", "x", "groups", "b"], arrays)
                 if value is not None or name != "b"]
        pieces: list[Any] = [[len(named)]]
        for name, value in named:
            pieces += self.encode(name, value, most_entries if name == "A" else most_values, most_values)
        # Writing over the last problem is several times faster than emptying the file first.
        with our_fault(self.channel.answer), open(self.channel.answer, "r+b") as file:
            for piece in pieces:
                file.write(np.ravel(piece, "F").astype("<c16" if np.iscomplexobj(piece) else "<f8", copy=False).data)
        self.channel.say("done")

    @staticmethod
    def encode(name: str, value: Any, most: float, longest: float) -> list[Any]:
        """Returns an array's header and, if that is within the limits, what follows it."""
        is_sparse = hasattr(value, "tocsc")  # one of SciPy's
        if name == "groups" and not is_sparse and all(isinstance(label, str) for label in np.ravel(value)):
            value = np.unique(value, return_inverse=True)[1]
        array = value if is_sparse else numbers(value, name, True)
        if array.ndim > 2 or name == "A" and array.ndim < 2:
            raise Mistake(f"{name} has the shape {array.shape}; it must be a {'vector or a ' * (name != 'A')}matrix")
        rows, cols = (*array.shape, 1, 1)[:2]
        is_complex, stays_sparse = array.dtype.kind == "c", is_sparse and name == "A"
        stored = array.nnz if stays_sparse else rows * cols
        if stored * (1 + is_complex) > most or max(rows, cols) > longest:
            return [[rows, cols, is_complex, stored if stays_sparse else -1]]
        if not stays_sparse:
            return [[rows, cols, is_complex, -1], array.toarray() if is_sparse else array]
        array = array.tocsc(copy=True)
        array.sum_duplicates()
        return [[rows, cols, is_complex, array.nnz], array.indices, array.tocoo().col, array.data]


def main(purpose: str, file: str, original: str, problem: str, answer: str) -> None:
    signal.signal(signal.SIGINT, signal.SIG_DFL)  # an interrupt must pass for neither a failure nor an early answer
    role, *given = purpose.split(",")
    channel, seeds = Channel(problem, answer), Seeds()
    watch(channel, original)
    try:
        module = load(file, original, os.path.realpath(os.path.dirname(problem)))
        servers: dict[str, Any] = {"solver": Solver, "problem": functools.partial(Problem, seeds=seeds)}
        server = servers.get(role, Formula)(module, given, channel)
    except BaseException as error:
        return channel.explain(error)
    seeds.remember()
    channel.say("ready", *server.declared, *(["compiles"] if {"numba", "jax"} & sys.modules.keys() else []))
    for line in channel.requests:
        try:
            if role != "problem" and "+" not in line.split():
                seeds.reset()
            server.answer(line.split())
        except BaseException as error:
            channel.explain(error)


if __name__ == "__main__":
    main(*sys.argv[1:])
