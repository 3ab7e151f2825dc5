import json
import pickle

import numpy as np

from prpp.model.messages import FREE_TEXT, Template, message_from, message_record

LATE = Template("test_late", "{street} is {minutes} minutes late.")
BECAUSE = Template("test_because", lambda causes: " ".join(causes))


def test_a_message_keeps_its_code_and_values_in_a_file_and_between_processes():
    message = BECAUSE(causes=[LATE(street="{Ash}", minutes=np.int64(5))])
    stored = json.loads(json.dumps(message_record(message)))
    for copy in (message_from(stored), pickle.loads(pickle.dumps(message))):
        assert (copy, copy.code) == ("{Ash} is 5 minutes late.", "test_because")
        assert copy.values["causes"][0].values == {"street": "{Ash}", "minutes": 5}


def test_words_are_made_from_the_code_and_not_taken_from_the_file():
    stored = message_record(LATE(street="Ash", minutes=5)) | {"text": "Earlier words."}
    assert message_from(stored) == "Ash is 5 minutes late."
    assert message_from(stored | {"code": "unknown"}) == "Earlier words."


def test_an_earlier_sentence_becomes_free_text():
    message = message_from("It is {closed}.")
    assert FREE_TEXT.made(message)
    assert message_from(message_record(message)) == "It is {closed}."
