"""The settings file in the input bucket."""

from prodsynth.aws.storage.bucket import Bucket, MissingObject
from prodsynth.settings import Settings, parse_settings

SETTINGS_KEY = "settings/settings.toml"


def read_settings(bucket: Bucket) -> Settings:
    try:
        return parse_settings(bucket.read_bytes(SETTINGS_KEY), SETTINGS_KEY)
    except MissingObject:
        return Settings()
