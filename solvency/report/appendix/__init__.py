"""The technical appendix: what a validator needs to trace each figure."""

APPENDIX = "Technical appendix"
LINES = "Technical appendix: line by line"
REFERENCE = "Technical appendix: reference"
