using System.Text.RegularExpressions;
using HiMtf.Gateway.Input;

namespace HiMtf.Gateway.OrderFiles;

/// <summary>
/// The headings under which FIX and brokers' basket files ask for what a plain limit order cannot do.
/// </summary>
internal static partial class InstructionHeadings
{
    private const string No = "0+|N|NO|FALSE|FALSO|OFF|NONE|NESSUN[OA]|NULL|NA|ND|DEFAULT|STANDARD|NORMALE?";
    private const string Yes = "1|Y|YES|S|SI|X|OK|TRUE|VERO|ON";
    private const string New =
        "NEW|NEWORDER|NEWORDERSINGLE|ADD|INSERT|CREATE|NUOV[OA]|NUOVOORDINE|INSERIMENTO|INSERISCI";
    private const string Size = "(QTY|QUANTITY|QUANTITA|QUANTITATIVO|QTA|Q TA|SIZE|VOLUME|FILL|PEZZI)";
    private const string Moment = "(TIME|DATE|ORA|ORARIO|DATA)";

    private const string OtherVenues =
        "MTA|MTAA|MOT|MOTX|EXTRAMOT|SEDEX|SEDX|(EURO)?TLX|ETLX|BVME(ETF)?|XMIL|BORSAITALIANA|EURONEXT.*|NYSE|NASDAQ"
        + "|ARCA|ISLAND|XETRA|XETR|IBIS|LSE|XLON|SBF|XPAR";

    // A heading is matched as capitals with a space between its words, and a cell as capitals with none. The first
    // match counts. A bare number is the field's tag in FIX.
    private static readonly Instruction[] _all =
    [
        new(
            "a stop or a trigger",
            @"\b(STOP(PX|PRICE|LOSS|LIMIT\w*)?|STP|TRIGGER\w*|TRAIL\w*|AUX ?(PRICE|PX)|ATTIVAZIONE|INNESCO)\b|^99$"
        ),
        new("a stop or a trigger", @"^(SL|TP|SOGLIA)$|\b(TAKE ?PROFIT|PROFIT ?TAKER|PREZZO (DI )?SOGLIA)\b"),
        new(
            "a price that moves",
            @"\b(PEG|PEGGED|PEG(OFFSET|DIFF|MOVE|LIMIT|ROUND|SCOPE|PRICE)\w*|DISCRETION\w*|ANCORA\w+)\b"
                + @"|OFFSET(?! ACCOUNT)|^(SPREAD|SCOSTAMENTO|BENCHMARK PRICE)$"
                + "|^(SCALE|DELTA NEUTRAL|STOCK RANGE|NBBO|STARTING PRICE|VOLATILITY TYPE)|PREZZO DISCREZ"
                + "|^(211|388|389)$"
        ),
        new("a second limit", "^((MAX|MIN) (PRICE|PX)|PREZZO (MAX|MIN|MASSIMO|MINIMO)|PRICE 2|PRICE CAP|640)$"),
        new("a second limit", @"\b((LIMIT|LMT) ?(PRICE|PX)|PREZZO LIM(ITE)?)\b"),
        new("all or none", @"\b(ALL ?OR ?(NONE|NOTHING)|AON|TUTTO ?O ?(NIENTE|NULLA)|TON|(NO|NON) PAR[TZ]IAL\w*)\b"),
        new("all or none", @"\b(PARTIALS?|(?<!TOTALE )PARZIAL[EI])\b", $"{Yes}|ALLOWED|AMMESS[AOEI]|CONSENTIT[AOEI]"),
        new("a validity", @"\b(FOK|IOC|FAK|GTC|GTD|FILL (OR|AND) KILL|IMMEDIATE OR CANCEL|ESEGUI E CANCELLA)\b"),
        new(
            "a minimum quantity",
            $@"\bMIN(IMUM|IMA|IMO)? ?(\w+ )?{Size}|\b{Size} ?MIN|\b(ESECUZIONE MINIMA|MINIMO ESEGUIBILE)"
                + "|^(MINIMUM|110)$",
            $"{No}|1"
        ),
        new(
            "a part to be hidden",
            @"\b(DISPLAY\w*|DISCLOSED|ICEBERG|HIDDEN|NASCOST[AO]|MAX ?(FLOOR|SHOW)|(PEAK"
                + $"|SHOWN?|VISIBLE|RESERVE) ?{Size})"
                + $@"\b(?! NAME)|\b{Size} (VIS|ESPOST|(DA )?MOSTRA|DI PICCO|SHOWN)"
                + "|^(PEAK|PICCO|RESERVE|111|210|1138)$"
        )
        {
            TakesQuantity = true,
        },
        new("an order to be hidden", "^(VISIBLE|VISIBILE)$", Yes),
        new(
            "a cancel or an amendment",
            @"\b(ORIG(INAL)? ?(CL ?ORD|ORDER) ?ID|CANCEL(L?ED|LATION|LA|LATO|LAZIONE)?|AMEND\w*"
                + @"|MODIFY|REPLACES?|DELETE|REVOKE|REVOCA\w*|ANNULL\w+)\b"
                + "|^(MODIFICA|SOSTITUISCE|ELIMINA|41)$|ORDINE (ORIGINALE|ORIGINARIO|DA )"
        ),
        new(
            "something other than a new order",
            "^(MSG ?TYPE( 35)?|(MESSAGE|REQUEST|ACTION) TYPE|COMMAND|COMANDO|TIPO (DI )?(MESSAGGIO|RICHIESTA)|35)$",
            $"{New}|D|N"
        ),
        new(
            "a later start",
            $@"\b(GOOD ?AFTER\w*|(START|EFFECTIVE|ACTIVATION|RELEASE) ?{Moment}"
                + $"|{Moment} (DI )?(INIZIO|AVVIO)(?! RAPPORTO)"
                + "|(VALID|ACTIVE) (FROM|AFTER)|(VALID|ATTIV)(O|A|ITA) DAL?(LE)?|INIZIO VALIDITA|NOT BEFORE|NON PRIMA"
                + @"|A PARTIRE DAL?|DECORRENZA|ACTIVE START|SEND AT|SCHEDULED?|DIFFERITO)\b|^(GAT|START|INIZIO|168)$"
        ),
        new(
            "an end of its own",
            $@"\b((END|EXPIRE|EXPIRY|EXPIRATION) ?{Moment}|{Moment} (DI )?FINE|(ORA|ORARIO) (DI )?SCADENZA|GOOD ?TILL?"
                + @"|FINE VALIDITA|VALID[OA] FINO|VALID (TILL?|TO|THRU)|EXPOSURE DURATION)\b"
                + "|^(FINO AL?|SCADE IL|126|432)$"
        ),
        new(
            "a link to another order",
            @"\b(OC[AO]|OCA(GROUP|TYPE)|OTO|ONE CANCELS|BRACKET|PARENT ?(ORDER|ID)\w*|CONTINGEN\w+|HEDGE (TYPE|PARAM)"
                + @"|(LINKED|ATTACHED) ORDER|ORDINE (COLLEGATO|PADRE))\b|^PARENT$"
        ),
        new(
            "a condition",
            @"^(COND|CONDITION\w*|CONDIZION(E|ATO))\b|^CONDIZIONI$"
                + @"|\b(ORDER|ORDINE|PRICE|PREZZO|TIPO|EXECUTION) (CONDITION|CONDIZION)"
                + "|^CONDIZIONI (DI )?(ESEC|PREZZO|ORD)"
        ),
        new("a way of execution", @"\bEXEC(UTION)? ?INST|^18$", "NO|NONE|FALSE"),
        new(
            "a way of execution",
            "^((SPECIAL |ORDER )?INSTRUCTIONS?|ISTRUZION[EI]( SPECIALI)?|EXECUTION TYPE|TIPO (DI )?ESECUZIONE"
                + "|TRADING SESSION|STIPULATION (TYPE|VALUE)|CASH MARGIN|PROCESS CODE|QUOTE ID)$"
        ),
        new("a way of execution", @"\bHANDL(ING)? ?INST|^21$", $"{No}|1|2|AUTO\\w*"),
        new(
            "a way of execution",
            @"\b(ALGO|ALGO(STRATEGY|PARAMS)|ALGORITHM|ALGORITMO|TARGET ?STRATEGY\w*"
                + "|PARTICIPATION ?RATE|[VT]WAP|POST ?ONLY"
                + "|REDUCE ?ONLY|SWEEP ?TO ?FILL|BLOCK ?ORDER|NOT ?HELD|(OUTSIDE|IGNORE) ?RTH|EXTENDED HOURS|WHAT ?IF"
                + "|FIRM QUOTE ONLY|E ?TRADE ONLY|SELF (TRADE|MATCH)|SHORT SALE|SHORT SELL|LOCATE REQD|ALLO SCOPERTO"
                + "|TRADING ?SESSION ?(SUB ?)?ID|AUCTION (ONLY|STRATEGY)|SOLO ASTA|FOREX REQ|MAX PRICE LEVELS"
                + @"|(ISTRUZION[EI]|MODALITA|PARAMETRO) (DI )?(ESECUZIONE|QUANTITA))\b|^(SHORT|336|625|847|849)$"
        ),
        new("the order to be held back", "^(TRANSMIT|SEND|TRASMETTI|INVIA|DA INVIARE)$", Yes),
        new("the order to be held back", "^(HOLD|ON HOLD|SUSPEND(ED)?|SOSPESO|SOSPENDI|DO NOT SEND|NON INVIARE)$"),
        new(
            "a size that is not a quantity",
            @"\b(CASH ?(ORDER)? ?(QTY|QUANTITY)|ORDER ?(PERCENT|QTY 2))\b|^(152|516)$"
        ),
        new("a size that is not a quantity", "^(QTY|QUANTITY) ?TYPE|^854$", $"{No}|UNITS?|SHARES?"),
        new(
            "an allocation",
            @"^(ALLOC ?(ACCOUNT|QTY|SHARES)|NO ALLOCS|FA (GROUP|METHOD|PERCENTAGE|PROFILE)|78|79|80)$"
        ),
        new("another settlement", "^(SETTL|SETTLMNT) ?(TYPE?|DATE)|^FUT SETT DATE|^(63|64)$", $"{No}|REGULAR|3|T2"),
        // Valuta is also a value date.
        new("another currency", "^((SETTL )?CURRENCY( 15)?|CCY|DIVISA|VALUTA|15)$", "EURO?|978|[0-9].{4,}"),
        new("another venue", "^(EX ?DESTINATION( 100)?|100)$", "SMART|.*(HI?MTF|VORVEL|HICERT|HMOD|HRFQ).*"),
        new(
            "another venue",
            "^((SECURITY )?EXCHANGE|MARKET|MERCATO|VENUE|MIC|DESTINATION|ROUTE|BORSA|PIAZZA)$",
            $"(?!({OtherVenues})$).*"
        ),
        new(
            "another price type",
            @"\b(ORD(ER)? ?(TYPE?|KIND)|TIPO(LOGIA)? (DI |D |DELL )?(ORD|ORDINE|PREZZO)|PARAMETRO (DI )?PREZZO)\b|^40$",
            Synonyms.PatternOf("limit")
        ),
        new(
            "a validity",
            @"\b(TIME ?IN ?FORCE|TIF|VALIDITY)\b|^(TIPO (DI )?)?VALIDITA\b|^((ORDER )?DURATION|59)$",
            "NONE"
        )
        {
            TakesValidity = true,
        },
    ];

    /// <returns>Null if the heading is a bank's own.</returns>
    public static Instruction? Find(string heading)
    {
        var words = WordBreak().Split(heading).Where(word => word.Length > 0).Select(Names.KeyOf);
        string spaced = string.Join(' ', words.SkipWhile(word => word == "TAG"));
        return Array.Find(_all, instruction => instruction.IsHeaded(spaced));
    }

    [GeneratedRegex(@"[^\p{L}\d]+|(?<=\p{Ll})(?=\p{Lu})|(?<=\p{Lu})(?=\p{Lu}\p{Ll})|(?<=\p{L})(?=\d)")]
    private static partial Regex WordBreak();

    // As a dash, or 0,00 €.
    [GeneratedRegex(@"^[-–—\s0.,€%]+$")]
    private static partial Regex Nought();

    /// <param name="what">Ends the words "it asks for".</param>
    /// <param name="headings">A pattern.</param>
    /// <param name="neutral">A pattern of the cells that ask for nothing.</param>
    internal sealed class Instruction(string what, string headings, string neutral = No)
    {
        private readonly Lazy<Regex> _headings = new(() => new Regex(headings));
        private readonly Lazy<Regex> _neutral = new(() => new Regex($"^({neutral})$"));

        public string What => what;

        /// <summary>The order's whole quantity asks for nothing.</summary>
        public bool TakesQuantity { get; init; }

        /// <summary>The order's own validity asks for nothing.</summary>
        public bool TakesValidity { get; init; }

        public bool IsHeaded(string words) => _headings.Value.IsMatch(words);

        public bool IsNeutral(string cell)
        {
            if (!Nought().IsMatch(cell))
                return _neutral.Value.IsMatch(Names.KeyOf(cell));
            return !cell.Contains('0', StringComparison.Ordinal) || _neutral.Value.IsMatch("0");
        }
    }
}
