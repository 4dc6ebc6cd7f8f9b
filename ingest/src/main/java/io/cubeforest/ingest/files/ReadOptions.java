package io.cubeforest.ingest.files;

import io.cubeforest.ingest.files.spelling.DateOrder;
import io.cubeforest.ingest.files.spelling.DecimalMark;
import io.cubeforest.ingest.files.table.TextOptions;
import org.jspecify.annotations.Nullable;

/**
 * What the user has settled about files. Whatever is null is decided from each file's evidence.
 *
 * @param spreadsheetDates whether a plain number in a time column counts days as Excel does
 * @param mixedCurrencies whether one column may have several currency signs
 */
public record ReadOptions(
        TextOptions text,
        @Nullable DecimalMark decimalMark,
        @Nullable DateOrder dateOrder,
        boolean spreadsheetDates,
        boolean mixedCurrencies) {
    public static final ReadOptions DETECT = new ReadOptions(TextOptions.DETECT, null, null, false, false);
}
