"""From runs to answers: summaries, findings, sensitivity, planning, growth and evidence."""
