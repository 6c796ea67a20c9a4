namespace HiMtf.Tests;

/// <summary>A request as its member keeps it.</summary>
/// <param name="Place">Its place among the member's requests.</param>
internal sealed record SentRequest(Wire Message, int Place, DateTimeOffset Time, TimeSpan Uptime);

/// <summary>A member's own record of what it has asked and been told. It knows only what was on the wire.</summary>
internal sealed class SimBook
{
    private readonly Dictionary<Wire, TimeSpan> _readAt = [];

    public List<SentRequest> Requests { get; } = [];

    /// <summary>Each report once, in the order in which it first came.</summary>
    public List<Wire> Reports { get; } = [];

    /// <summary>The ids of the requests that it has sent again on purpose.</summary>
    public HashSet<string> Repeated { get; } = [];

    /// <summary>The ExecutionReports of events, in the order of those.</summary>
    public IEnumerable<Wire> Executions =>
        Reports.Where(report => report is { Type: "8" } && report[150] != "I").OrderBy(ExecIdOf);

    /// <summary>The reports of each accepted order, from its first. Sides of quotes are left out.</summary>
    public IEnumerable<List<Wire>> Orders =>
        Executions
            .Where(report => report[37] != "NONE" && report[11][0] != 'q')
            .GroupBy(report => report[37], (_, reports) => reports.ToList());

    public static long ExecIdOf(Wire report) => long.Parse(report[17], null);

    public static DateTime TimeOf(Wire report) => DateTime.ParseExact(report[60][..21], "yyyyMMdd-HH:mm:ss.fff", null);

    public void NoteRequest(Wire request, TimeProvider clock) =>
        Requests.Add(new SentRequest(request, Requests.Count, clock.GetUtcNow(), clock.GetElapsedTime(0)));

    public void NoteReport(Wire report, TimeProvider clock)
    {
        Reports.Add(report);
        _readAt[report] = clock.GetElapsedTime(0);
    }

    public TimeSpan UptimeWhenRead(Wire report) => _readAt[report];

    /// <summary>By its ClOrdID, QuoteID or MassStatusReqID.</summary>
    public SentRequest Find(string id) =>
        Requests.Find(sent =>
            sent.Message.Type != "H" && (sent.Message[11] ?? sent.Message[117] ?? sent.Message[584]) == id
        );
}
