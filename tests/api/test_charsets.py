"""A charset's label means what it does in the WHATWG's Encoding Standard."""

import json

import pytest
import webencodings

import goulot

NAMES = [
    # Senders mean the larger charset.
    *(("Cœur €", "cp1252", label) for label in ("iso-8859-1", "Latin1", "latin-1", "us-ascii")),
    ("Şişe €", "cp1254", "iso-8859-9"),
    ("เลื่อย…", "cp874", "tis-620"),
    *(("㈱①髙", "cp932", label) for label in ("shift_jis", "Shift-JIS", "x-sjis", "shiftjis")),
    ("镕切", "gbk", "gb2312"),
    ("𠮷切", "gb18030", "gbk"),
    ("切€", b"\xc7\xd0\x80", "gbk"),
    ("똠방", "cp949", "euc-kr"),
    ("똠방", "cp949", "ks_c_5601-1987"),
    ("嘅€", b"\x9d\xef\xa3\xe1", "big5"),
    ("㈱①髙切", b"\xad\xea\xad\xa1\xfc\xe2\xc0\xda", "euc-jp"),
    ("①切ｱ", b"\x1b$B-!@Z\x1b(I1\x1b(B", "iso-2022-jp"),
    # Python does not know these labels.
    ("Śruba", "cp1250", "x-cp1250"),
    ("Säge", "mac_roman", "x-mac-roman"),
    ("Пила", "koi8-r", "koi8"),
    # The standard does not have these charsets, or these bytes.
    ("Säge", "cp850", "ibm850"),
    ("절단", "iso2022_kr", "iso-2022-kr"),
    ("œ\x81", b"\x9c\x81", "iso-8859-1"),
    ("髙", "cp932", "cp932"),
]


def encoded(name, encoding):
    return encoding if isinstance(encoding, bytes) else name.encode(encoding)


@pytest.mark.slow
@pytest.mark.parametrize(("name", "encoding", "label"), NAMES, ids=[each[2] for each in NAMES])
def test_a_label_means_the_same_wherever_it_is_given(http, name, encoding, label):
    table, kind = b"Job,Saw\n%b,1" % encoded(name, encoding), f"text/csv; charset={label}"
    for sent in (
        {"content": table, "headers": {"Content-Type": kind}},
        {"files": {"file": ("a", table, kind)}},
        {"content": table, "params": {"encoding": label}},
    ):
        answer = http.post("/v1/import", **sent)
        assert answer.is_success, answer.text
        assert answer.json()["problem"]["jobs"][0]["id"] == name

    request = json.dumps({"problem": {"jobs": [{"id": "%b", "processing_times": [1]}]}})
    answer = http.post(
        "/v1/solve",
        content=request.encode() % encoded(name, encoding),
        headers={"Content-Type": f"application/json; charset={label}"},
    )
    assert answer.json()["sequence"] == [name]


def test_every_label_of_a_real_charset_is_known():
    for label, charset in webencodings.LABELS.items():
        if charset not in ("replacement", "x-user-defined"):
            table = "Job,Saw\na,1".encode(webencodings.lookup(label).codec_info.name)
            assert goulot.import_file(table, encoding=label).problem.jobs[0].id == "a", label


@pytest.mark.parametrize("label", ["utf-16", "unicode", "ucs-2"])
@pytest.mark.parametrize("encoding", ["utf-16-le", "utf-16-be"])
def test_a_byte_order_mark_gives_the_order_of_utf_16(label, encoding):
    table = "\ufeffJob,Saw\nSäge,1".encode(encoding)
    assert goulot.import_file(table, encoding=label).problem.jobs[0].id == "Säge"


def test_utf_8_that_is_said_to_be_ascii_is_not_garbled():
    table = "Job,Saw\nSäge,1".encode()
    assert goulot.import_file(table, encoding="ascii").problem.jobs[0].id == "Säge"


@pytest.mark.parametrize(
    ("name", "label", "code"),
    [
        (b"\x81", "shift_jis", "unreadable_file"),
        (b"\x81", "windows-1252", "unreadable_file"),
        (b"\xa9\xa1", "euc-jp", "unreadable_file"),
        (b"\xad", "euc-jp", "unreadable_file"),
        (b"\xff", "gbk", "unreadable_file"),
        (b"\xe4", "x-user-defined", "unsupported_media_type"),
        (b"\xe4", "replacement", "unsupported_media_type"),
        (b"\xe4", "punycode", "unsupported_media_type"),
    ],
)
def test_text_that_is_not_in_its_charset_is_refused(http, name, label, code):
    headers = {"Content-Type": f"text/csv; charset={label}"}
    answer = http.post("/v1/import", content=b"Job,Saw\n%b,1" % name, headers=headers)
    assert answer.json()["code"] == code


@pytest.mark.parametrize("on_the_form", [False, True])
@pytest.mark.parametrize(
    ("name", "encoding", "label"), [("Cœur", "cp1252", "iso-8859-1"), ("㈱①", "cp932", "shift_jis")]
)
def test_so_it_does_for_a_field_that_has_no_file_name(http, name, encoding, label, on_the_form):
    charset = f"; charset={label}"
    form = (
        '--b\r\nContent-Disposition: form-data; name="file"\r\n'
        f"Content-Type: text/plain{'' if on_the_form else charset}\r\n\r\n"
        f"Job,Saw\n{name},1\r\n--b--\r\n"
    )
    headers = {"Content-Type": f"multipart/form-data; boundary=b{charset if on_the_form else ''}"}
    answer = http.post("/v1/import", content=form.encode(encoding), headers=headers)
    assert answer.json()["problem"]["jobs"][0]["id"] == name
