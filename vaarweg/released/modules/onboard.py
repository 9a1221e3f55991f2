from vaarweg.config.old_names import provide

provide(__name__)
