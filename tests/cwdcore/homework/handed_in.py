"""Files as students hand them in."""

import io
import json
import zipfile


def answers(student="s1", **changes):
    content = {
        "cwdlab_answers": 1,
        "assignment": "pds-cruise",
        "student": student,
        "sheet": "abc123",
        "saved": "2027-01-04T10:00:00.000Z",
        "answers": {"mean": "12,5 m³"},
    }
    return json.dumps(content | changes, ensure_ascii=False).encode()


def zipped(files, method=zipfile.ZIP_DEFLATED):
    saved = io.BytesIO()
    with zipfile.ZipFile(saved, "w", method) as archive:
        for name, data in files.items():
            archive.writestr(name, data)
    return saved.getvalue()
