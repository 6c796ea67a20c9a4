using HiMtf.Engine.Records;
using HiMtf.Market.Rules;
using HiMtf.Market.Storage;

namespace HiMtf.Gateway.Records;

/// <summary>A change that was asked for, made or not.</summary>
internal sealed record AuditRow(AuditEntry Entry) : RecordRow
{
    public static readonly (string, Func<AuditRow, object?>)[] Columns =
    [
        ("time", row => RecordSheet.Utc(row.Entry.TimeUs)),
        ("author", row => row.Entry.Author),
        ("result", row => Words.Of(row.Entry.Status)),
        ("change", row => row.Change),
        ("reason", row => row.Entry.Reason),
        ("values", row => row.Values),
        ("orders_cancelled", row => row.Entry.OrdersCancelled),
        ("faults", row => string.Join(' ', row.Entry.Faults ?? [])),
        ("call", row => row.Entry.Action),
        ("orders_waiting", row => row.Entry.OrdersWaiting),
        ("warnings", row => string.Join(' ', row.Entry.Warnings ?? [])),
    ];

    public override RecordTable Table => RecordTable.Audit;

    public override Subjects Subjects => new(Entry.TimeUs, Prose: $"{Change} {Values}");

    private string Change => Entry.Summary ?? Entry.Action;

    private string Values
    {
        get
        {
            var changes = Entry.Changes ?? [];
            int unlisted = (Entry.ChangeCount ?? 0) - changes.Length;
            return string.Join("; ", changes.AsEnumerable()) + (unlisted > 0 ? $"; and {unlisted} more" : "");
        }
    }
}

internal sealed class AuditRows(ReadContext context) : IEventSource
{
    public void Visit(in JournalRecord record)
    {
        if (record.Kind == RecordKind.Audited)
            context.Emit(new AuditRow(StoredJson.Unpack<AuditEntry>(record.Body)));
    }
}
