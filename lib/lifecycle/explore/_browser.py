"""What has to be set before matplotlib is imported in a browser."""

import logging
import sys

if sys.platform == "emscripten":
    # With no disk to keep it on, every start would announce the font cache in a red box.
    logging.getLogger("matplotlib.font_manager").setLevel(logging.ERROR)
