"""Connecting with --tag-type."""

from dataclasses import replace


def given_type(connect, tag_type, *args, **options):
    bench = connect(*args, start=False, **options)
    bench.engine.options = replace(bench.engine.options, tag_type=tag_type)
    return bench.start()
