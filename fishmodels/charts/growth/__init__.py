"""Charts and exports of a report on fish samples."""
