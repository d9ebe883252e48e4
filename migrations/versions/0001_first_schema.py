"""The first schema."""

import sqlalchemy as sa
from alembic import op

revision = "0001"
down_revision = None


def upgrade() -> None:
    op.create_table(
        "changes",
        sa.Column("id", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("time", sa.Text(), nullable=False),
        sa.Column("author", sa.Text(), nullable=False),
        sa.Column("action", sa.Text(), nullable=False),
        sa.Column("summary", sa.Text(), nullable=False),
        sa.Column("reason", sa.Text(), nullable=True),
        sa.Column("details", sa.Text(), nullable=True),
        sa.Column("previous_hash", sa.Text(), nullable=False),
        sa.Column("hash", sa.Text(), nullable=False),
        sa.Column("added", sa.Text(), nullable=True),
        sa.PrimaryKeyConstraint("id", name=op.f("pk_changes")),
        sa.UniqueConstraint("hash", name=op.f("uq_changes_hash")),
        sa.UniqueConstraint("previous_hash", name=op.f("uq_changes_previous_hash")),
    )
    op.create_index(op.f("ix_changes_action"), "changes", ["action"], unique=False)
    op.create_table(
        "sources",
        sa.Column("key", sa.Text(), autoincrement=False, nullable=False),
        sa.Column("citation", sa.Text(), nullable=False),
        sa.Column("label", sa.Text(), nullable=False),
        sa.Column("doi", sa.Text(), nullable=True),
        sa.Column("bibtex", sa.Text(), nullable=True),
        sa.Column("incomplete", sa.Boolean(), nullable=False),
        sa.Column("second_hand", sa.Text(), nullable=True),
        sa.Column("note", sa.Text(), nullable=True),
        sa.Column("change", sa.Integer(), nullable=False),
        sa.ForeignKeyConstraint(
            ["change"],
            ["changes.id"],
            name=op.f("fk_sources_change"),
            initially="DEFERRED",
            deferrable=True,
        ),
        sa.PrimaryKeyConstraint("key", name=op.f("pk_sources")),
    )
    op.create_index(op.f("ix_sources_doi"), "sources", ["doi"], unique=False)
    op.create_table(
        "substances",
        sa.Column("key", sa.Text(), autoincrement=False, nullable=False),
        sa.Column("name", sa.Text(), nullable=False),
        sa.Column("formula", sa.Text(), nullable=True),
        sa.Column("molar_mass", sa.Double(), nullable=True),
        sa.Column("change", sa.Integer(), nullable=False),
        sa.CheckConstraint(
            "molar_mass > 0 AND molar_mass < 1e300", name=op.f("ck_substances_molar_mass")
        ),
        sa.ForeignKeyConstraint(
            ["change"],
            ["changes.id"],
            name=op.f("fk_substances_change"),
            initially="DEFERRED",
            deferrable=True,
        ),
        sa.PrimaryKeyConstraint("key", name=op.f("pk_substances")),
    )
    op.create_table(
        "aliases",
        sa.Column("substance", sa.Text(), autoincrement=False, nullable=False),
        sa.Column("kind", sa.Text(), autoincrement=False, nullable=False),
        sa.Column("text", sa.Text(), autoincrement=False, nullable=False),
        sa.Column("change", sa.Integer(), nullable=False),
        sa.Column("folded", sa.Text(), nullable=False),
        sa.CheckConstraint(
            "kind IN ('key', 'name', 'formula', 'hill', 'cas', 'inchikey')",
            name=op.f("ck_aliases_kind"),
        ),
        sa.ForeignKeyConstraint(
            ["change"],
            ["changes.id"],
            name=op.f("fk_aliases_change"),
            initially="DEFERRED",
            deferrable=True,
        ),
        sa.ForeignKeyConstraint(
            ["substance"], ["substances.key"], name=op.f("fk_aliases_substance")
        ),
        sa.PrimaryKeyConstraint("substance", "kind", "text", "change", name=op.f("pk_aliases")),
    )
    op.create_index(op.f("ix_aliases_folded"), "aliases", ["folded"], unique=False)
    op.create_table(
        "datasets",
        sa.Column("id", sa.Text(), autoincrement=False, nullable=False),
        sa.Column("key", sa.Text(), nullable=True),
        sa.Column("property", sa.Text(), nullable=False),
        sa.Column("phase", sa.Text(), nullable=False),
        sa.Column("kind", sa.Text(), nullable=False),
        sa.Column("source", sa.Text(), nullable=False),
        sa.Column("locator", sa.Text(), nullable=True),
        sa.Column("method", sa.Text(), nullable=True),
        sa.Column("sample", sa.Text(), nullable=True),
        sa.Column("note", sa.Text(), nullable=True),
        sa.Column("parent", sa.Text(), nullable=True),
        sa.Column("columns", sa.Text(), nullable=True),
        sa.Column("size", sa.Integer(), nullable=False),
        sa.Column("points_hash", sa.Text(), nullable=False),
        sa.Column("file_name", sa.Text(), nullable=True),
        sa.Column("file_hash", sa.Text(), nullable=True),
        sa.Column("change", sa.Integer(), nullable=False),
        sa.CheckConstraint(
            "kind IN ('measured', 'handbook', 'calculated', 'synthetic')",
            name=op.f("ck_datasets_kind"),
        ),
        sa.CheckConstraint("phase IN ('liquid', 'gas')", name=op.f("ck_datasets_phase")),
        sa.CheckConstraint(
            "property IN ('viscosity', 'kinematic_viscosity', 'density', 'surface_tension', 'thermal_conductivity', 'electrical_conductivity')",
            name=op.f("ck_datasets_property"),
        ),
        sa.CheckConstraint("size > 0", name=op.f("ck_datasets_size")),
        sa.ForeignKeyConstraint(
            ["change"],
            ["changes.id"],
            name=op.f("fk_datasets_change"),
            initially="DEFERRED",
            deferrable=True,
        ),
        sa.ForeignKeyConstraint(["parent"], ["datasets.id"], name=op.f("fk_datasets_parent")),
        sa.ForeignKeyConstraint(["source"], ["sources.key"], name=op.f("fk_datasets_source")),
        sa.PrimaryKeyConstraint("id", name=op.f("pk_datasets")),
    )
    op.create_index(op.f("ix_datasets_change"), "datasets", ["change"], unique=False)
    op.create_index(op.f("ix_datasets_key"), "datasets", ["key"], unique=False)
    op.create_index(op.f("ix_datasets_parent"), "datasets", ["parent"], unique=False)
    op.create_index(op.f("ix_datasets_points_hash"), "datasets", ["points_hash"], unique=False)
    op.create_index(op.f("ix_datasets_source"), "datasets", ["source"], unique=False)
    op.create_table(
        "errata",
        sa.Column("source", sa.Text(), autoincrement=False, nullable=False),
        sa.Column("locator", sa.Text(), autoincrement=False, nullable=False),
        sa.Column("reading", sa.Text(), autoincrement=False, nullable=False),
        sa.Column("printed", sa.Text(), nullable=False),
        sa.Column("reason", sa.Text(), nullable=False),
        sa.Column("change", sa.Integer(), nullable=False),
        sa.ForeignKeyConstraint(
            ["change"],
            ["changes.id"],
            name=op.f("fk_errata_change"),
            initially="DEFERRED",
            deferrable=True,
        ),
        sa.ForeignKeyConstraint(["source"], ["sources.key"], name=op.f("fk_errata_source")),
        sa.PrimaryKeyConstraint("source", "locator", "reading", name=op.f("pk_errata")),
    )
    op.create_table(
        "forms",
        sa.Column("id", sa.Text(), autoincrement=False, nullable=False),
        sa.Column("key", sa.Text(), nullable=False),
        sa.Column("title", sa.Text(), nullable=True),
        sa.Column("formula", sa.Text(), nullable=False),
        sa.Column("variables", sa.Text(), nullable=True),
        sa.Column("parameters", sa.Text(), nullable=True),
        sa.Column("components", sa.Text(), nullable=True),
        sa.Column("inputs", sa.Text(), nullable=True),
        sa.Column("constants", sa.Text(), nullable=True),
        sa.Column("start", sa.Text(), nullable=True),
        sa.Column("shown", sa.Text(), nullable=True),
        sa.Column("property", sa.Text(), nullable=True),
        sa.Column("unit", sa.Text(), nullable=True),
        sa.Column("source", sa.Text(), nullable=True),
        sa.Column("locator", sa.Text(), nullable=True),
        sa.Column("note", sa.Text(), nullable=True),
        sa.Column("change", sa.Integer(), nullable=False),
        sa.CheckConstraint(
            "property IN ('viscosity', 'kinematic_viscosity', 'density', 'surface_tension', 'thermal_conductivity', 'electrical_conductivity')",
            name=op.f("ck_forms_property"),
        ),
        sa.ForeignKeyConstraint(
            ["change"],
            ["changes.id"],
            name=op.f("fk_forms_change"),
            initially="DEFERRED",
            deferrable=True,
        ),
        sa.ForeignKeyConstraint(["source"], ["sources.key"], name=op.f("fk_forms_source")),
        sa.PrimaryKeyConstraint("id", name=op.f("pk_forms")),
    )
    op.create_index(op.f("ix_forms_key"), "forms", ["key"], unique=False)
    op.create_table(
        "substance_constants",
        sa.Column("substance", sa.Text(), autoincrement=False, nullable=False),
        sa.Column("name", sa.Text(), autoincrement=False, nullable=False),
        sa.Column("source", sa.Text(), autoincrement=False, nullable=False),
        sa.Column("value", sa.Double(), nullable=False),
        sa.Column("change", sa.Integer(), nullable=False),
        sa.ForeignKeyConstraint(
            ["change"],
            ["changes.id"],
            name=op.f("fk_substance_constants_change"),
            initially="DEFERRED",
            deferrable=True,
        ),
        sa.ForeignKeyConstraint(
            ["source"], ["sources.key"], name=op.f("fk_substance_constants_source")
        ),
        sa.ForeignKeyConstraint(
            ["substance"], ["substances.key"], name=op.f("fk_substance_constants_substance")
        ),
        sa.PrimaryKeyConstraint("substance", "name", "source", name=op.f("pk_substance_constants")),
    )
    op.create_table(
        "substance_parts",
        sa.Column("substance", sa.Text(), autoincrement=False, nullable=False),
        sa.Column("part", sa.Text(), autoincrement=False, nullable=False),
        sa.Column("position", sa.Integer(), nullable=False),
        sa.Column("moles", sa.Double(), nullable=False),
        sa.CheckConstraint("moles > 0 AND moles < 1e300", name=op.f("ck_substance_parts_moles")),
        sa.CheckConstraint("substance <> part", name=op.f("ck_substance_parts_part")),
        sa.ForeignKeyConstraint(["part"], ["substances.key"], name=op.f("fk_substance_parts_part")),
        sa.ForeignKeyConstraint(
            ["substance"], ["substances.key"], name=op.f("fk_substance_parts_substance")
        ),
        sa.PrimaryKeyConstraint("substance", "part", name=op.f("pk_substance_parts")),
    )
    op.create_table(
        "dataset_components",
        sa.Column("dataset", sa.Text(), autoincrement=False, nullable=False),
        sa.Column("substance", sa.Text(), autoincrement=False, nullable=False),
        sa.Column("position", sa.Integer(), nullable=False),
        sa.ForeignKeyConstraint(
            ["dataset"], ["datasets.id"], name=op.f("fk_dataset_components_dataset")
        ),
        sa.ForeignKeyConstraint(
            ["substance"], ["substances.key"], name=op.f("fk_dataset_components_substance")
        ),
        sa.PrimaryKeyConstraint("dataset", "substance", name=op.f("pk_dataset_components")),
    )
    op.create_index(
        op.f("ix_dataset_components_substance"), "dataset_components", ["substance"], unique=False
    )
    op.create_table(
        "parameter_sets",
        sa.Column("id", sa.Text(), autoincrement=False, nullable=False),
        sa.Column("key", sa.Text(), nullable=True),
        sa.Column("property", sa.Text(), nullable=False),
        sa.Column("phase", sa.Text(), nullable=False),
        sa.Column("form", sa.Text(), nullable=False),
        sa.Column("unit", sa.Text(), nullable=False),
        sa.Column("fractions", sa.Text(), nullable=True),
        sa.Column("composition", sa.Text(), nullable=True),
        sa.Column("parameters", sa.Text(), nullable=True),
        sa.Column("covariance", sa.Text(), nullable=True),
        sa.Column("constants", sa.Text(), nullable=True),
        sa.Column("domain", sa.Text(), nullable=True),
        sa.Column("grade", sa.Text(), nullable=False),
        sa.Column("uncertainty_pct", sa.Double(), nullable=True),
        sa.Column("coverage", sa.Double(), nullable=True),
        sa.Column("origin", sa.Text(), nullable=False),
        sa.Column("source", sa.Text(), nullable=False),
        sa.Column("locator", sa.Text(), nullable=True),
        sa.Column("parent", sa.Text(), nullable=True),
        sa.Column("reason", sa.Text(), nullable=True),
        sa.Column("recipe", sa.Text(), nullable=True),
        sa.Column("label", sa.Text(), nullable=True),
        sa.Column("caveats", sa.Text(), nullable=True),
        sa.Column("note", sa.Text(), nullable=True),
        sa.Column("change", sa.Integer(), nullable=False),
        sa.CheckConstraint(
            "grade IN ('reference', 'evaluated', 'single_study', 'estimate')",
            name=op.f("ck_parameter_sets_grade"),
        ),
        sa.CheckConstraint(
            "origin <> 'corrected' OR (parent IS NOT NULL AND reason IS NOT NULL)",
            name=op.f("ck_parameter_sets_correction"),
        ),
        sa.CheckConstraint(
            "origin IN ('published', 'corrected', 'fitted', 'derived')",
            name=op.f("ck_parameter_sets_origin"),
        ),
        sa.CheckConstraint("phase IN ('liquid', 'gas')", name=op.f("ck_parameter_sets_phase")),
        sa.CheckConstraint(
            "property IN ('viscosity', 'kinematic_viscosity', 'density', 'surface_tension', 'thermal_conductivity', 'electrical_conductivity')",
            name=op.f("ck_parameter_sets_property"),
        ),
        sa.CheckConstraint(
            "coverage > 0 AND coverage < 1e300", name=op.f("ck_parameter_sets_coverage")
        ),
        sa.CheckConstraint(
            "uncertainty_pct > 0 AND uncertainty_pct < 1e300",
            name=op.f("ck_parameter_sets_uncertainty_pct"),
        ),
        sa.ForeignKeyConstraint(
            ["change"],
            ["changes.id"],
            name=op.f("fk_parameter_sets_change"),
            initially="DEFERRED",
            deferrable=True,
        ),
        sa.ForeignKeyConstraint(["form"], ["forms.id"], name=op.f("fk_parameter_sets_form")),
        sa.ForeignKeyConstraint(
            ["parent"], ["parameter_sets.id"], name=op.f("fk_parameter_sets_parent")
        ),
        sa.ForeignKeyConstraint(["source"], ["sources.key"], name=op.f("fk_parameter_sets_source")),
        sa.PrimaryKeyConstraint("id", name=op.f("pk_parameter_sets")),
    )
    op.create_index(op.f("ix_parameter_sets_change"), "parameter_sets", ["change"], unique=False)
    op.create_index(op.f("ix_parameter_sets_form"), "parameter_sets", ["form"], unique=False)
    op.create_index(op.f("ix_parameter_sets_key"), "parameter_sets", ["key"], unique=False)
    op.create_index(op.f("ix_parameter_sets_parent"), "parameter_sets", ["parent"], unique=False)
    op.create_index(
        op.f("ix_parameter_sets_source"), "parameter_sets", ["source", "locator"], unique=False
    )
    op.create_table(
        "points",
        sa.Column("dataset", sa.Text(), autoincrement=False, nullable=False),
        sa.Column("number", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("temperature", sa.Double(), nullable=False),
        sa.Column("pressure", sa.Double(), nullable=True),
        sa.Column("value", sa.Double(), nullable=False),
        sa.Column("uncertainty", sa.Double(), nullable=True),
        sa.Column("coverage", sa.Double(), nullable=True),
        sa.Column("file_row", sa.Integer(), nullable=True),
        sa.Column("fractions", sa.Text(), nullable=True),
        sa.Column("printed", sa.Text(), nullable=True),
        sa.Column("checksum", sa.BigInteger(), nullable=False),
        sa.CheckConstraint("coverage > 0 AND coverage < 1e300", name=op.f("ck_points_coverage")),
        sa.CheckConstraint("pressure > 0 AND pressure < 1e300", name=op.f("ck_points_pressure")),
        sa.CheckConstraint(
            "temperature > 0 AND temperature < 1e300", name=op.f("ck_points_temperature")
        ),
        sa.CheckConstraint(
            "uncertainty > 0 AND uncertainty < 1e300", name=op.f("ck_points_uncertainty")
        ),
        sa.CheckConstraint("value > 0 AND value < 1e300", name=op.f("ck_points_value")),
        sa.ForeignKeyConstraint(["dataset"], ["datasets.id"], name=op.f("fk_points_dataset")),
        sa.PrimaryKeyConstraint("dataset", "number", name=op.f("pk_points")),
        sqlite_with_rowid=False,
    )
    op.create_table(
        "check_values",
        sa.Column("parameter_set", sa.Text(), autoincrement=False, nullable=False),
        sa.Column("position", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("temperature", sa.Double(), nullable=False),
        sa.Column("pressure", sa.Double(), nullable=True),
        sa.Column("composition", sa.Text(), nullable=True),
        sa.Column("fractions", sa.Text(), nullable=True),
        sa.Column("step", sa.Text(), nullable=True),
        sa.Column("expected", sa.Text(), nullable=False),
        sa.Column("tolerance", sa.Double(), nullable=False),
        sa.Column("kind", sa.Text(), nullable=False),
        sa.Column("locator", sa.Text(), nullable=True),
        sa.Column("misprint", sa.Text(), nullable=True),
        sa.CheckConstraint("kind IN ('printed', 'computed')", name=op.f("ck_check_values_kind")),
        sa.CheckConstraint(
            "pressure > 0 AND pressure < 1e300", name=op.f("ck_check_values_pressure")
        ),
        sa.CheckConstraint(
            "temperature > 0 AND temperature < 1e300", name=op.f("ck_check_values_temperature")
        ),
        sa.CheckConstraint(
            "tolerance > 0 AND tolerance < 1e300", name=op.f("ck_check_values_tolerance")
        ),
        sa.ForeignKeyConstraint(
            ["parameter_set"], ["parameter_sets.id"], name=op.f("fk_check_values_parameter_set")
        ),
        sa.PrimaryKeyConstraint("parameter_set", "position", name=op.f("pk_check_values")),
    )
    op.create_table(
        "decisions",
        sa.Column("change", sa.Integer(), nullable=False),
        sa.Column("position", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("action", sa.Text(), nullable=False),
        sa.Column("parameter_set", sa.Text(), nullable=True),
        sa.Column("dataset", sa.Text(), nullable=True),
        sa.Column("point", sa.Integer(), nullable=True),
        sa.Column("substance", sa.Text(), nullable=True),
        sa.Column("source", sa.Text(), nullable=True),
        sa.Column("undoes", sa.Integer(), nullable=True),
        sa.Column("details", sa.Text(), nullable=True),
        sa.CheckConstraint(
            "action IN ('exclude', 'restore', 'retract', 'prefer', 'supersede', 'merge', 'edit_citation', 'acknowledge', 'undo')",
            name=op.f("ck_decisions_action"),
        ),
        sa.CheckConstraint("point IS NULL OR dataset IS NOT NULL", name=op.f("ck_decisions_point")),
        sa.ForeignKeyConstraint(
            ["change"],
            ["changes.id"],
            name=op.f("fk_decisions_change"),
            initially="DEFERRED",
            deferrable=True,
        ),
        sa.ForeignKeyConstraint(["dataset"], ["datasets.id"], name=op.f("fk_decisions_dataset")),
        sa.ForeignKeyConstraint(
            ["parameter_set"], ["parameter_sets.id"], name=op.f("fk_decisions_parameter_set")
        ),
        sa.ForeignKeyConstraint(
            ["point", "dataset"],
            ["points.number", "points.dataset"],
            name=op.f("fk_decisions_point"),
        ),
        sa.ForeignKeyConstraint(["source"], ["sources.key"], name=op.f("fk_decisions_source")),
        sa.ForeignKeyConstraint(
            ["substance"], ["substances.key"], name=op.f("fk_decisions_substance")
        ),
        sa.ForeignKeyConstraint(["undoes"], ["changes.id"], name=op.f("fk_decisions_undoes")),
        sa.PrimaryKeyConstraint("change", "position", name=op.f("pk_decisions")),
    )
    op.create_index(op.f("ix_decisions_action"), "decisions", ["action"], unique=False)
    op.create_index(
        op.f("ix_decisions_parameter_set"), "decisions", ["parameter_set"], unique=False
    )
    op.create_index(op.f("ix_decisions_dataset"), "decisions", ["dataset"], unique=False)
    op.create_table(
        "set_components",
        sa.Column("parameter_set", sa.Text(), autoincrement=False, nullable=False),
        sa.Column("substance", sa.Text(), autoincrement=False, nullable=False),
        sa.Column("position", sa.Integer(), nullable=False),
        sa.ForeignKeyConstraint(
            ["parameter_set"], ["parameter_sets.id"], name=op.f("fk_set_components_parameter_set")
        ),
        sa.ForeignKeyConstraint(
            ["substance"], ["substances.key"], name=op.f("fk_set_components_substance")
        ),
        sa.PrimaryKeyConstraint("parameter_set", "substance", name=op.f("pk_set_components")),
    )
    op.create_index(
        op.f("ix_set_components_substance"), "set_components", ["substance"], unique=False
    )
    op.create_table(
        "set_datasets",
        sa.Column("parameter_set", sa.Text(), autoincrement=False, nullable=False),
        sa.Column("dataset", sa.Text(), autoincrement=False, nullable=False),
        sa.ForeignKeyConstraint(["dataset"], ["datasets.id"], name=op.f("fk_set_datasets_dataset")),
        sa.ForeignKeyConstraint(
            ["parameter_set"], ["parameter_sets.id"], name=op.f("fk_set_datasets_parameter_set")
        ),
        sa.PrimaryKeyConstraint("parameter_set", "dataset", name=op.f("pk_set_datasets")),
    )
    op.create_index(op.f("ix_set_datasets_dataset"), "set_datasets", ["dataset"], unique=False)
    op.create_table(
        "set_dependencies",
        sa.Column("parameter_set", sa.Text(), autoincrement=False, nullable=False),
        sa.Column("input", sa.Text(), autoincrement=False, nullable=False),
        sa.Column("depends_on", sa.Text(), nullable=False),
        sa.CheckConstraint(
            "parameter_set <> depends_on", name=op.f("ck_set_dependencies_depends_on")
        ),
        sa.ForeignKeyConstraint(
            ["depends_on"], ["parameter_sets.id"], name=op.f("fk_set_dependencies_depends_on")
        ),
        sa.ForeignKeyConstraint(
            ["parameter_set"], ["parameter_sets.id"], name=op.f("fk_set_dependencies_parameter_set")
        ),
        sa.PrimaryKeyConstraint("parameter_set", "input", name=op.f("pk_set_dependencies")),
    )
    op.create_index(
        op.f("ix_set_dependencies_depends_on"), "set_dependencies", ["depends_on"], unique=False
    )
