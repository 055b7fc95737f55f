"""Hands batches of mutants to a Dask cluster, and prints what comes back as lines of JSON.

Its functions travel to the workers by value, so they need only Dask and `mutengine` there.
"""

from __future__ import annotations

import json
import os
import pickle
import queue
import shutil
import subprocess
import sys
import tempfile
import threading
import uuid
from pathlib import Path
from typing import Any

#: Small enough to share the work evenly and to lose little with a worker.
MOST_IN_A_BATCH = 100


class Judge:
    """A worker's own mutengine. It prepares once, and then judges one batch at a time."""

    def __init__(self, snapshot: bytes, assignment: object, version: str, worker: Any) -> None:
        self.folder = Path(tempfile.mkdtemp(prefix="mutengine-", dir=worker.local_directory))
        self.process: subprocess.Popen[str] | None = None
        self.said: list[Any] = []
        places = os.pathsep.join([os.environ.get("PATH", ""), os.path.dirname(sys.executable)])
        program = shutil.which("mutengine", path=places)
        if program is None:
            self.failure = problem("Internal", "it has no mutengine on its PATH")
            return
        found = subprocess.run([program, "--version"], capture_output=True, text=True).stdout
        if found.split() != ["mutengine", version]:
            self.failure = problem("Internal", f"it has {found.strip()}, not mutengine {version}")
            return
        (self.folder / "snapshot.tar").write_bytes(snapshot)
        self.process = subprocess.Popen(
            [program, "worker", str(self.folder / "snapshot.tar"), str(worker.state.nthreads)],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            text=True,
            env={**os.environ, "XDG_CACHE_HOME": str(self.folder / "cache")},
        )
        self.failure = {}
        self.ask(assignment)

    def ask(self, request: object) -> None:
        if self.failure or not self.process or not self.process.stdin or not self.process.stdout:
            return
        try:
            print(json.dumps(request), file=self.process.stdin, flush=True)
        except OSError:
            pass
        for message in map(json.loads, self.process.stdout):
            if "error" in message:
                self.failure = message
                return
            self.said.append(message)
            if "verdicts" in message:
                return
        self.failure = problem("Internal", "its mutengine has ended")

    def close(self) -> None:
        if self.process:
            self.process.kill()
            self.process.communicate()
        shutil.rmtree(self.folder, ignore_errors=True)


def problem(kind: str, cause: str, fix: str | None = None) -> dict[str, Any]:
    return {"error": {"kind": kind, "cause": cause, "fix": fix}}


def judge(ids: list[int], name: str, parcel: dict[str, Any]) -> tuple[str, list[Any], Any]:
    """Runs on a worker. Returns its address, its messages, and why it is unfit, if it is."""
    from distributed import get_worker

    worker = get_worker()
    state = vars(worker).setdefault(name, {"lock": threading.Lock()})
    with state["lock"]:
        if "judge" not in state:
            state["judge"] = Judge(
                parcel["snapshot"], parcel["assignment"], parcel["version"], worker
            )
        own = state["judge"]
        own.ask(ids)
        said, own.said = own.said, []
        return worker.address, said, own.failure


def dismiss(name: str, dask_worker: Any) -> None:
    state = vars(dask_worker).pop(name, {})
    if "judge" in state:
        state["judge"].close()


def say(message: object) -> None:
    print(json.dumps(message), flush=True)


def carry_out(client: Any, order: dict[str, Any], version: str, orders: queue.Queue[str]) -> None:
    name = "mutengine-" + uuid.uuid4().hex
    ids = order["ids"]
    snapshot = Path(order["snapshot"]).read_bytes()
    parcel = {"snapshot": snapshot, "assignment": order["assignment"], "version": version}
    # As a task rather than scattered data, so that it outlives the worker that first held it.
    shared = client.submit(pickle.loads, pickle.dumps(parcel), key=name)
    size = max(1, min(MOST_IN_A_BATCH, len(ids) // (8 * max(1, len(client.nthreads())))))
    unfit: dict[str, Any] = {}
    warned: set[str] = set()
    finished: queue.Queue[Any] = queue.Queue()
    waiting: dict[Any, list[int]] = {}

    def submit(batch: list[int], workers: list[str] | None) -> None:
        future = client.submit(
            judge,
            batch,
            name,
            shared,
            pure=False,
            retries=2,
            workers=workers,
            allow_other_workers=workers is not None,
        )
        waiting[future] = batch
        future.add_done_callback(finished.put)

    try:
        for start in range(0, len(ids), size):
            submit(ids[start : start + size], None)
        while waiting and orders.empty():
            try:
                future = finished.get(timeout=0.2)
            except queue.Empty:
                continue
            batch = waiting.pop(future)
            address, messages, failure = future.result()
            for message in messages:
                if message.get("warning") not in warned:
                    say(message)
                warned.update(filter(None, [message.get("warning")]))
            if not failure:
                continue
            if address not in unfit:
                say({"warning": f"worker {address} is not used: {failure['error']['cause']}"})
            unfit[address] = failure
            fit = [other for other in client.nthreads() if other not in unfit]
            if not fit:
                cause = "no worker of the cluster can be used: " + failure["error"]["cause"]
                fix = (
                    failure["error"]["fix"] or "install this mutengine and toolchain on the workers"
                )
                say(problem(failure["error"]["kind"], cause, fix))
                return
            submit(batch, fit)
        say("done")
    finally:
        client.cancel(list(waiting))
        client.run(dismiss, name, on_error="ignore")


def main(address: str, version: str) -> None:
    try:
        from distributed import Client
    except ImportError:
        fix = (
            "install it with `pip install distributed`, or install the wheel with its `dask` extra"
        )
        say(problem("Usage", f"`--dask` needs Dask, which {sys.executable} does not have", fix))
        return
    try:
        client = Client(address, timeout=15)
    except (OSError, ValueError) as error:
        say(
            problem(
                "Usage", f"cannot reach a Dask scheduler at {address}: {error}", "check the address"
            )
        )
        return
    orders: queue.Queue[str] = queue.Queue()

    def read() -> None:
        for line in sys.stdin:
            orders.put(line)
        orders.put("")

    threading.Thread(target=read, daemon=True).start()
    with client:
        if not client.nthreads():
            say({"warning": f"the cluster at {address} has no workers yet; waiting for one"})
        say("done")
        while line := orders.get():
            try:
                carry_out(client, json.loads(line), version, orders)
            except Exception as error:
                say(problem("Internal", f"Dask could not finish a batch: {error!r}"))


if __name__ == "__main__":
    import signal

    # mutengine gets the terminal's interrupt too, and then closes our input.
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    main(*sys.argv[1:3])
