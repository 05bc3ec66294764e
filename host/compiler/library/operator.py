"""Keys to sort by."""


def itemgetter(key):
    return lambda owner: owner[key]


def attrgetter(name):
    return lambda owner: getattr(owner, name)
