from pathlib import Path

ROOT = Path(__file__).parents[2]
DEPLOY = ROOT / "deploy"


def relocated(text, places):
    """With the paths and addresses of a deployment moved to those of a test."""
    for deployed, here in places.items():
        text = text.replace(deployed, str(here))
    return text
