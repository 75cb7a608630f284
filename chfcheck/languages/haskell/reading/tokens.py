"""The tokens of code that has no comments, as far as `disguise` and `parsing` must tell them."""

import re

from calculus.notation import literals

# A letter or digit beyond ASCII is anything outside the blocks of punctuation and symbols.
_LETTER = rb"(?:[A-Za-z_]|[\xc3-\xe1\xe3-\xf4][\x80-\xbf]+)"
_REST_OF_NAME = rb"(?:" + _LETTER + rb"|[0-9'])*+"

STRING = literals.STRING.encode()
TOKEN = re.compile(
    rb"""%b
       | (?P<char>'(?:[^'\\\n][\x80-\xbf]*|\\[^\n][^'\n]{0,8})')
       | [0-9]\w*(?:\.[0-9]\w*)?(?:(?<=[0-9][eE])[-+][0-9]+)?
       | (?:[A-Z]%b\.(?=[A-Za-z_\xc3-\xf4]|[-!#$%%&*+./<=>?@\\^|~:]))*
         (?:(?P<name>%b%b)|(?P<operator>[-!#$%%&*+./<=>?@\\^|~:]+))
       | \S[\x80-\xbf]*"""
    % (STRING, _REST_OF_NAME, _LETTER, _REST_OF_NAME),
    re.VERBOSE,
)
