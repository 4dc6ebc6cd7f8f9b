package io.cubeforest.files.propose;

import io.cubeforest.cube.Cube;
import io.cubeforest.cube.CubeFile;
import io.cubeforest.files.BadRows;
import io.cubeforest.files.EventFiles;
import io.cubeforest.files.InputTables;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/**
 * A commented cube file for some files, which has been tried on every row of them.
 *
 * @param badRows how many rows it cannot count, so that loading the files needs a place to set them aside
 * @param firstBadRows the places and reasons of the first few
 */
public record Proposal(String yaml, Cube cube, long badRows, List<String> firstBadRows) {
    /** Each dimension at least doubles a forest, so more than this could not be pruned to a modest size. */
    private static final int DIMENSIONS_MAX = 5;

    /** Reads the files three times. It fails where a chosen column's convention is ambiguous, as loading would. */
    public static Proposal of(InputTables tables) {
        FileProfile profile = new FileProfile(tables);
        int more = tables.contents().size() - 1;
        String source = "%,d rows of %s%s"
                .formatted(
                        profile.rows,
                        tables.contents().get(0).file().name(),
                        more == 0 ? "" : " and " + more + " more");
        String yaml = modestCube(new ColumnRoles(profile), source);
        Cube cube = CubeFile.parse(yaml, "the proposed cube");
        try (BadRows badRows = BadRows.skipped()) {
            EventFiles.survey(cube, tables, true).readRows(badRows, (row, batch) -> {});
            return new Proposal(yaml, cube, badRows.count(), badRows.first());
        }
    }

    private static String modestCube(ColumnRoles outline, String source) {
        while (outline.dimensions.size() > DIMENSIONS_MAX) {
            outline.dropDimension();
        }
        while (true) {
            CubeFileWriter text = new CubeFileWriter(outline, source);
            Map<String, Integer> members = new HashMap<>();
            text.levelNames().forEach((column, name) -> members.put(name, column.distinct));
            InitialPruning pruning =
                    InitialPruning.of(CubeFile.parse(text.with(List.of()), "the proposed cube"), members);
            if (pruning.nodes() <= InitialPruning.NODES_MAX) {
                return text.with(pruning.lines());
            }
            outline.dropDimension();
        }
    }
}
