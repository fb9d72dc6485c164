"""Spoils the STEP files of Open CASCADE in the ways that other systems' files are spoilt.

Each function takes a file's entities and a source of randomness, and changes the entities. The solids
that the file stands for stay the same.
"""

import re


def entities_of(text):
    """The text before and after the data, and each entity by its number, without spaces."""
    head, data, tail = re.fullmatch(r"(.*?DATA;)(.*)(ENDSEC;.*)", text, re.DOTALL).groups()
    return head, dict(re.findall(r"(#\d+)=(.*?);", re.sub(r"\s+", "", data))), tail


def references(entity):
    return re.findall(r"#\d+", entity)


def of_kind(entities, kind):
    return [number for number, entity in entities.items() if entity.startswith(f"{kind}(")]


def add(entities, entity):
    number = f"#{20_000_000 + len(entities)}"
    entities[number] = entity
    return number


def negated(entity):
    """With the other value of the flag that it ends in."""
    return entity[:-4] + (".F.)" if entity.endswith(".T.)") else ".T.)")


def wrong_face_sense(entities, rng):
    """A few faces say that their outside is their inside. On a closed surface that is another face."""
    faces = of_kind(entities, "ADVANCED_FACE")
    kinds = ("PLANE", "CYLINDRICAL_SURFACE")
    plain = [face for face in faces if entities[references(entities[face])[-1]].startswith(kinds)]
    for face in rng.sample(plain, min(len(plain), 2)):
        entities[face] = negated(entities[face])


def wrong_void_sense(entities, _):
    for shell in of_kind(entities, "ORIENTED_CLOSED_SHELL"):
        entities[shell] = negated(entities[shell])


def unshared_edges(entities, _):
    """Each face has its own edges and vertices."""
    for face in of_kind(entities, "ADVANCED_FACE"):
        copies = {}

        def own(number, copies=copies):
            entity = entities[number]
            if not re.match(r"FACE_|EDGE_|ORIENTED_EDGE|VERTEX_", entity):
                return number
            if number not in copies:
                copies[number] = add(entities, re.sub(r"#\d+", lambda found: own(found[0]), entity))
            return copies[number]

        entities[face] = re.sub(r"#\d+", lambda found, own=own: own(found[0]), entities[face])


def face_without_area(entities, rng):
    """A face between two copies of one straight edge parts a flat face from its neighbour."""
    choices = []
    for face in of_kind(entities, "ADVANCED_FACE"):
        *bounds, surface = references(entities[face])
        loops = [references(entities[bound])[0] for bound in bounds]
        for use in (use for loop in loops for use in references(entities[loop])):
            if entities[surface].startswith("PLANE") and entities[use].startswith("ORIENTED_EDGE"):
                curve = references(entities[references(entities[use])[0]])[-1]
                in_space = references(entities[curve])[0] if "CURVE(" in entities[curve] else curve
                if entities[in_space].startswith("LINE"):
                    choices.append((face, surface, use))
    if not choices:
        return
    face, surface, use = rng.choice(choices)
    edge = references(entities[use])[0]
    copy = add(entities, entities[edge])
    entities[use] = entities[use].replace(f"{edge},", f"{copy},")
    there = add(entities, f"ORIENTED_EDGE('',*,*,{edge},.T.)")
    back = add(entities, f"ORIENTED_EDGE('',*,*,{copy},.F.)")
    loop = add(entities, f"EDGE_LOOP('',({there},{back}))")
    bound = add(entities, f"FACE_BOUND('',{loop},.T.)")
    sliver = add(entities, f"ADVANCED_FACE('',({bound}),{surface},.T.)")
    for shell in of_kind(entities, "CLOSED_SHELL"):
        entities[shell] = re.sub(rf"{face}\b", f"{face},{sliver}", entities[shell])


def spoilt(text, rng):
    """The file with its senses wrong, and with one of the two faults of its edges."""
    head, entities, tail = entities_of(text)
    for spoil in (
        wrong_face_sense,
        wrong_void_sense,
        rng.choice([unshared_edges, face_without_area]),
    ):
        spoil(entities, rng)
    lines = "".join(f"\n{number}={entity};" for number, entity in entities.items())
    return f"{head}{lines}\n{tail}"
