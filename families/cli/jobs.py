"""The options that `scan` and `hunt` share."""

import argparse


def add_job_options(parser: argparse.ArgumentParser) -> None:
    """Give the arguments `jobs`, `checkpoint` and `scheduler`, each None unless asked for."""
    parser.add_argument("--jobs", type=int, metavar="N", help="cores to use (default all)")
    parser.add_argument(
        "--checkpoint", metavar="FILE", help="save progress here; the same command resumes"
    )
    parser.add_argument(
        "--scheduler", metavar="ADDRESS", help="run on this Dask scheduler, tcp://HOST:PORT"
    )
