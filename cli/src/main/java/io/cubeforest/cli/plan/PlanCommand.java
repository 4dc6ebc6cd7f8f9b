package io.cubeforest.cli.plan;

import io.cubeforest.cli.files.FileProgress;
import io.cubeforest.cli.options.Subcommand;
import io.cubeforest.cli.query.ScriptFile;
import io.cubeforest.cube.Cube;
import io.cubeforest.cube.CubeFile;
import io.cubeforest.cube.ForestSpec;
import io.cubeforest.cube.Level;
import io.cubeforest.error.CubeforestException;
import io.cubeforest.internal.text.Escapes;
import io.cubeforest.planner.Plan;
import io.cubeforest.planner.Planner;
import io.cubeforest.planner.Statistics;
import io.cubeforest.planner.UpdateModel;
import io.cubeforest.template.Template;
import java.nio.file.Path;
import java.util.List;
import java.util.OptionalLong;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(
        name = "plan",
        description =
                "Shows a cube's forest and its costs, and finds the cheapest one that meets a bound on search cost.",
        footer = {"", "Example:", "  cubeforest plan --cube cube.yaml --sample sales.csv --max-search-cost 31 --write"})
public final class PlanCommand extends Subcommand implements Runnable {
    private enum Format {
        TEXT,
        JSON,
        MERMAID,
        YAML
    }

    @Option(names = "--cube", paramLabel = "FILE", description = "The cube file.")
    private @Nullable Path cubeFile;

    @Option(
            names = "--max-search-cost",
            paramLabel = "M",
            description = "Find the cheapest forest in which no point query reads more than M entries.")
    private @Nullable Long maxSearchCost;

    @Option(
            names = "--queries",
            paramLabel = "FILE",
            description = "SQL statements, separated by ';', that must keep a compatible path.")
    private @Nullable Path queriesFile;

    @Option(names = "--keep-order", description = "Leave the dimensions in the cube's order.")
    private boolean keepOrder;

    @Option(
            names = "--update-model",
            paramLabel = "MODEL",
            description = "What an update is charged for: entries (the default), or as in the paper, "
                    + "leaves, sorting or single.")
    private UpdateModel model = UpdateModel.ENTRIES;

    @Option(
            names = "--format",
            paramLabel = "FORMAT",
            description = "text (the default), json, mermaid, or yaml for the forest section alone.")
    private Format format = Format.TEXT;

    @Option(names = "--write", description = "Put the planned forest section into the cube file.")
    private boolean write;

    @Mixin
    private SampleOptions sample = new SampleOptions();

    @Override
    public void run() {
        Cube cube = cubeFile == null ? sample.storedCube() : CubeFile.read(cubeFile);
        OptionalLong bound = maxSearchCost == null ? cube.forest().maxSearchCost() : OptionalLong.of(maxSearchCost);
        if (bound.orElse(1) < 1) {
            throw CubeforestException.invalid("--max-search-cost must be at least 1, not " + maxSearchCost);
        }
        if (bound.isEmpty() && cube.forest().isUnplanned()) {
            throw CubeforestException.invalid(
                    "this cube leaves its forest to each store; 'plan --store DIR' shows the one that a store has chosen");
        }
        if (write && (cubeFile == null || bound.isEmpty())) {
            throw CubeforestException.invalid("--write needs --cube FILE and --max-search-cost M");
        }
        List<Set<Level>> queries = queriesFile == null
                ? List.of()
                : FrequentQueries.levels(cube, ScriptFile.read(queriesFile), queriesFile.toString());
        try (FileProgress progress = new FileProgress(err())) {
            Statistics statistics = sample.measure(cube, progress);
            progress.close();
            Planner planner = planner(statistics, queries, bound.isPresent() && maxSearchCost == null);
            Plan plan = bound.isPresent() ? planner.cheapest(bound.getAsLong()) : asWritten(planner, cube);
            String output = render(cube, statistics, planner, plan);
            if (plan != null) {
                Report.caveats(plan, statistics, queries).forEach(progress::note);
                if (write && cubeFile != null) {
                    ForestSection.write(cubeFile, plan.template().cube());
                    progress.note("wrote the forest section of " + cubeFile);
                }
            }
            out().println(Escapes.printableLines(output));
        }
    }

    /** A store that plans itself keeps its cube's order, so a bound from the cube file does too. */
    private Planner planner(Statistics statistics, List<Set<Level>> queries, boolean boundFromCube) {
        Planner planner = new Planner(statistics).withModel(model);
        for (Set<Level> query : queries) {
            planner = planner.keeping(query);
        }
        return keepOrder || boundFromCube ? planner.keepingOrder() : planner;
    }

    /** Returns null for a full forest that is past the node limit, which can be counted but not built. */
    private static @Nullable Plan asWritten(Planner planner, Cube cube) {
        ForestSpec forest = cube.forest();
        boolean full = forest.trees().isEmpty()
                && forest.prunedLevels().isEmpty()
                && forest.prunedNodes().isEmpty();
        return full && Planner.fullNodes(cube).doubleValue() > Template.NODES_MAX ? null : planner.price(forest);
    }

    private String render(Cube cube, Statistics statistics, Planner planner, @Nullable Plan plan) {
        if (format == Format.TEXT || format == Format.JSON) {
            Report report = new Report(cube, statistics, model, plan, planner.tradeOff());
            return format == Format.TEXT ? TextReport.of(report) : JsonReport.of(report);
        }
        // These formats need a template, and pricing refuses one that is too large.
        Plan shown = plan == null ? planner.price(cube.forest()) : plan;
        return format == Format.MERMAID ? MermaidReport.of(shown) : CubeFile.format(shown.forest());
    }
}
