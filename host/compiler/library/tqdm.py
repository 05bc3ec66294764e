"""A sweep shows its own progress."""


def tqdm(iterable, *ignored, **options):
    return iterable


def trange(*ends, **options):
    return range(*ends)
