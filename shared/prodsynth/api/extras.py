"""Whether the optional dependencies are installed."""

from importlib.util import find_spec

from prodsynth.errors import ProdsynthError

AWS_EXTRA = ("boto3", "tomli_w")
MOTO_EXTRA = ("boto3", "moto", "flask", "samtranslator", "aws_lambda_powertools")


def require_aws() -> None:
    if not all(find_spec(module) for module in AWS_EXTRA):
        raise ProdsynthError("using a stack needs prodsynth's aws extra: pip install 'prodsynth[aws]'")


def has_moto() -> bool:
    return all(find_spec(module) for module in MOTO_EXTRA)


def require_moto() -> None:
    if not has_moto():
        raise ProdsynthError("running on moto needs prodsynth's moto extra: pip install 'prodsynth[moto]'")
