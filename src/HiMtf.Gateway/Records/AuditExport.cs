using System.Text.RegularExpressions;
using HiMtf.Engine.Records;
using HiMtf.Market.Rules;
using HiMtf.Market.Storage;

namespace HiMtf.Gateway.Records;

/// <summary>One row for each change that was asked for, made or not.</summary>
internal static class AuditExport
{
    private const string Header = "time,author,result,change,reason,values,orders_cancelled,faults,call";

    public static void Write(JournalWalk walk, ExportFilter filter, TextWriter output)
    {
        var sheet = walk.OpenSheet(output, Header);
        walk.Visit(
            (in record) =>
            {
                if (record.Kind == RecordKind.Audited)
                    WriteRow(StoredJson.Unpack<AuditEntry>(record.Body), filter, sheet);
            }
        );
    }

    private static void WriteRow(AuditEntry entry, ExportFilter filter, RecordSheet sheet)
    {
        var changes = entry.Changes ?? [];
        int unlisted = (entry.ChangeCount ?? 0) - changes.Length;
        string values = string.Join("; ", changes.AsEnumerable()) + (unlisted > 0 ? $"; and {unlisted} more" : "");
        string subjects = $"{entry.Summary ?? entry.Action} {values}";
        if (!filter.Allows(entry.TimeUs) || !Mentions(subjects, filter.Firm) || !Mentions(subjects, filter.Isin))
            return;

        sheet.Row(
            RecordSheet.Utc(entry.TimeUs),
            entry.Author,
            Words.Of(entry.Status),
            entry.Summary ?? entry.Action,
            entry.Reason,
            values,
            entry.OrdersCancelled,
            string.Join(' ', entry.Faults ?? []),
            entry.Action
        );
    }

    private static bool Mentions(string text, string? name) =>
        name is null || Regex.IsMatch(text, $@"(?<!\w){Regex.Escape(name)}(?!\w)", RegexOptions.IgnoreCase);
}
