"""Rules as SQL for other tools. The engine writes the queries, and this spells and files them."""
