package io.cubeforest.files.propose;

import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.regex.Pattern;

/** The words in a column's name, and what they hint at. Values decide wherever they can; names settle the rest. */
record NameHints(List<String> all) {
    static final Set<String> IDENTIFIER =
            set("id ids no nr num number nummer code key sku ean upc gtin isbn asin ref uuid "
                    + "index row rowid unnamed zip zipcode postal postcode postalcode plz phone fax account");
    static final Set<String> CALENDAR = set("year quarter month week day weekday hour minute jahr monat");
    static final Set<String> COORDINATE = set("lat latitude lon lng longitude");
    static final Set<String> ENTITY = set("store shop branch customer client user member product item article category "
            + "class type status vendor supplier region district department dept channel segment brand station order "
            + "invoice filiale kunde artikel");
    static final Set<String> TRANSACTION = set("order invoice transaction receipt ticket event sale line row");
    static final Set<String> THING = set("store shop customer product item article sku zip postal type status");
    static final Set<String> TOTAL = set(
            "amount amt sale sales revenue total turnover gross net extended extendedprice "
                    + "subtotal totals totalprice value paid spent umsatz betrag summe gesamt gesamtbetrag montant importe ventas");
    static final Set<String> QUANTITY = set("quantity qty units sold count pieces menge anzahl quantité cantidad");
    static final Set<String> PRICE = set("price unitprice preis einzelpreis prix precio");
    static final Set<String> OTHER_MONEY =
            set("cost costs profit tax taxes vat fee fees margin retail discount discounts");
    static final Set<String> TIME = set("time date timestamp datetime ts at epoch created datum fecha");
    static final Set<String> TIME_OF_SALE =
            set("sold sale order ordered invoice transaction purchase event created placed");
    static final Set<String> OTHER_TIME = set(
            "ship shipped shipping delivery delivered due birth updated modified expiry end loaded opened cancelled fulfilled available");
    static final Set<String> PLACE =
            set("country region state province county city town district zip postal postcode land stadt");

    static final Set<String> PER = set("per each unit je pro");
    static final Set<String> RATE =
            set("rate ratio pct percent percentage share avg average mean median score rating age balance "
                    + "stock inventory temperature limit cumulative running ytd mtd fx factor msrp mrp kurs satz taux");
    static final Set<String> PHYSICAL =
            set("weight grams kg lbs volume liters litres gallons ml length width height distance duration points");

    /** Words for an amount that is an order's, and for one that is a line's. */
    static final Set<String> OF_ORDER = set(
            "order invoice receipt basket cart ticket bill grand subtotal shipping freight delivery postage tip tips versand");

    static final Set<String> OF_LINE = set("line lineitem item product article sku unit position");

    /** Words for an amount that is no revenue, and for a list that holds no sales. */
    static final Set<String> ADJUSTMENT =
            set("tax taxes vat fee fees discount discounts refund refunds refunded shipping coupon "
                    + "coupons payments tenders fulfillments returns cost profit wrap errors links");

    static final Set<String> LINES = set(
            "items lines lineitems orderlines orderitems products articles positions positionen basket cart details");
    static final Set<String> ITEM = set("product item lineitem article sku asin description stockcode artikel");
    static final Set<String> SHOP = set("store shop branch location outlet register till terminal filiale");
    static final Set<String> CURRENCY =
            set("currency currencycode curr ccy währung waehrung devise moneda moeda valuta divisa");

    private static final Set<String> PAGING = set(
            "total count totalcount results page pages size per limit offset next previous cursor more pagination paging meta links");
    private static final Pattern ORDER = Pattern.compile(
            ".*(?:order|invoice|receipt|transaction|trans|txn|ticket|bill|basket|cart|check|checkout|booking|purchase|sale|bestell|"
                    + "bestellung|rechnungs?|auftrags?|beleg|bon|commande|pedido|factura)(?:id|no|nr|num|number|nummer|key|code|ref|reference|name|uuid)"
                    + "|(?:no|number|id|n|numero|numéro)?(?:de)?(?:order|invoice|receipt|transaction|ticket|bestellung|commande|pedido|factura)");

    private static Set<String> set(String words) {
        return Set.of(words.split(" "));
    }

    static NameHints of(String name) {
        String spaced = name.replace("$key.", "")
                .replaceAll("(?<=\\p{Ll})(?=\\p{Lu})", " ")
                .replace("#", " no ")
                .replace("%", " percent ");
        return new NameHints(Arrays.stream(spaced.toLowerCase(Locale.ROOT).split("[^\\p{L}\\p{M}\\p{N}]+"))
                .filter(word -> !word.isEmpty())
                .toList());
    }

    /** Returns what the column is about: "product" for "Product Name". */
    List<String> subject() {
        if (all.equals(List.of("description"))) {
            return List.of("item");
        }
        boolean qualified = all.size() > 1 && (endsIn(IDENTIFIER) || endsIn(Set.of("name", "description")));
        return qualified ? all.subList(0, all.size() - 1) : all;
    }

    boolean has(Set<String> kind) {
        return all.stream().anyMatch(kind::contains);
    }

    boolean endsIn(Set<String> kind) {
        return !all.isEmpty() && kind.contains(all.get(all.size() - 1));
    }

    /** "Store Number" names a store, but "Number of Items" and "num_sold" count something. */
    boolean isIdentifier() {
        boolean counts = all.size() > 1 && Set.of("no", "num", "number").contains(all.get(0)) && !has(Set.of("id"));
        return endsIn(IDENTIFIER)
                || (has(IDENTIFIER) && !counts && !isMoney() && !has(QUANTITY))
                || (all.size() == 1
                        && all.get(0)
                                .matches(
                                        "(?:store|shop|cust|customer|user|product|item|order|invoice|part|supp|line)(?:id|no|key|code|number)"));
    }

    /** Tells whether this is the name of an order's number, or of that of a receipt or the like. */
    boolean namesOrder() {
        return ORDER.matcher(String.join("", all)).matches();
    }

    boolean isPaging() {
        return !all.isEmpty()
                && (PAGING.containsAll(all)
                        || Set.of("pagination", "paging", "meta", "links").contains(all.get(0)));
    }

    boolean isMoney() {
        return has(TOTAL) || has(PRICE) || has(OTHER_MONEY);
    }
}
