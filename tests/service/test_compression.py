"""Compressed bodies."""

import gzip
import json
import zlib

import pytest
from helpers import on_a_line
from sdvrp_rs._service import limits

BODY = json.dumps(on_a_line({}).to_dict()).encode()


def post(server, content, encoding="gzip", path="/api/solve?iterations=10"):
    return server.client.post(path, content=content, headers={"Content-Encoding": encoding})


@pytest.mark.parametrize(
    ("content", "encoding"),
    [
        (gzip.compress(BODY), "gzip"),
        (zlib.compress(BODY), "deflate"),
        (gzip.compress(BODY[:20]) + gzip.compress(BODY[20:]), "GZip"),
        (gzip.compress(BODY.rjust(limits.MAX_BODY_BYTES)), "gzip"),
        (BODY, "identity"),
    ],
    ids=["gzip", "deflate", "two members", "just within the limit", "identity"],
)
def test_it_is_read_as_the_plain_body(server, content, encoding):
    assert post(server, content, encoding).json()["cost"]["total"] == 20


def test_the_limit_is_for_what_comes_out(server):
    answer = post(server, gzip.compress(BODY.rjust(limits.MAX_BODY_BYTES + 1)), path="/vroom")
    assert answer.status_code == 413
    assert answer.json()["code"] == 4


@pytest.mark.parametrize(
    ("content", "encoding", "status", "words"),
    [
        (BODY, "gzip", 400, "is not gzip data"),
        (gzip.compress(BODY)[:-4], "gzip", 400, "is cut short"),
        (BODY, "br", 415, "send gzip, deflate or none"),
    ],
    ids=["plain", "cut short", "unknown"],
)
def test_what_cannot_be_unpacked_is_named(server, content, encoding, status, words):
    answer = post(server, content, encoding)
    assert answer.status_code == status
    assert words in answer.json()["error"]
