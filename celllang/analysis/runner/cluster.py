"""Runs on a Dask cluster, whose scheduler gives a lost worker's runs to another."""

from collections.abc import Generator, Mapping
from concurrent.futures import CancelledError

from celllang.analysis.runs import Outcome, Run, failure, perform
from celllang.model.errors import InputError

CONNECT_SECONDS = 10


def run_on_cluster(runs: Mapping[str, Run], address: str) -> Generator[tuple[str, Outcome]]:
    """Outcomes by key, as they arrive. Closing the generator cancels what is left."""
    try:
        from distributed import Client, KilledWorker, as_completed
    except ImportError:
        message = '--scheduler needs Dask; in a clone of celllang, run: pip install ".[cluster]"'
        raise InputError.saying(message) from None
    try:
        client = Client(address, timeout=CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError.saying(f"no Dask scheduler answers at {address}: {error}") from None
    with client:
        key_of = {client.submit(perform, run, pure=False): key for key, run in runs.items()}
        for future in as_completed(list(key_of), loop=client.loop):
            try:
                outcome = future.result()
            except KilledWorker:
                outcome = Outcome(status="error", reason="each worker that took it died")
            except (CancelledError, OSError):
                message = f"lost the Dask scheduler at {address}; the same command resumes"
                raise InputError.saying(message) from None
            except Exception as error:
                outcome = failure(error)
            yield key_of.pop(future), outcome
            future.release()
