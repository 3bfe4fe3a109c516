"""What the tests of the CSV reader share."""

from decimal import Decimal

from rapidash._input import open_source


def columns_of(path, **options):
    source = open_source(path, **options)
    return {
        name: [Decimal(v) if v and each.numbers_as_text else v for v in each.array.to_pylist()]
        for name, each in zip(source.names, source.read(source.names), strict=True)
    }
