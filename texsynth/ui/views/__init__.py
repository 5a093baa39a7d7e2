"""What the user sees: the stage, cards, charts, and the sections that pages share."""
