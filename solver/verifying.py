"""Hand an instance and a certificate's file to the verifier."""

import json
from pathlib import Path
from typing import Any

from ..problem.errors import InputError
from ..problem.formats.instance_json import instance_to_dict
from ..problem.instance import Instance
from ..problem.verification import Verification
from ..verifier import verify


def verify_file(instance: Instance, file: Path) -> Verification:
    """Only a missing file is an error. Whatever else is wrong makes the certificate invalid."""
    if not file.exists() or file.is_dir():
        raise InputError(f"{file}: {'it is a folder' if file.is_dir() else 'no such file'}")
    try:
        document = verify.load(str(file))
        return as_verification(verify.verify(verify.Shop(instance_to_dict(instance)), document))
    except verify.Refusal as refusal:
        return Verification(valid=False, reason=str(refusal))


def as_verification(report: dict[str, Any]) -> Verification:
    """With the very numbers that the verifier prints when it runs by itself."""
    return Verification(**json.loads(verify.as_json(report)))
