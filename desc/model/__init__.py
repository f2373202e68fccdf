"""What a spec means, as frozen dataclasses.

Every duration and rate is in the model's time unit. A reference to an entity, queue or resource
is its name as it was spelled where it is defined.
"""
