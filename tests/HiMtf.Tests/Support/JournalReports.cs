using HiMtf.Engine.Sessions;
using HiMtf.Engine.Translation;
using HiMtf.Fix.Session;
using HiMtf.Journal.Segments;
using HiMtf.Journal.Storage;

namespace HiMtf.Tests;

internal static class JournalReports
{
    /// <summary>What makes a report the same report, whatever number and flags it travels under.</summary>
    public static string Content(this Wire report) => report.Without(8, 9, 10, 34, 43, 49, 52, 56, 97, 122);

    /// <summary>QuickFIX/n puts the fields of a message in order of tag.</summary>
    public static string Sorted(Wire report) =>
        string.Join('|', report.Content().Split('|').Order(StringComparer.Ordinal));

    /// <summary>Every report in the journal for one session, in order.</summary>
    public static List<Wire> For(IFolder folder, ushort session, string idPrefix = "")
    {
        List<Wire> reports = [];
        var (encoder, identity, buffer) = (
            new MessageEncoder(idPrefix),
            new SessionIdentity("V", "M"),
            new byte[16_384]
        );
        using var reader = new JournalReader(folder);
        for (
            long position = NumberedFiles.Segments.PositionsIn(folder).FirstOrDefault(),
                end = JournalCheck.FindEnd(folder, position).Position;
            position < end;
            position = reader.Read(position).End
        )
        {
            for (var scanner = new SentScanner(reader.Read(position), session); scanner.MoveNext(); )
            {
                if (scanner.Current.Sent.IsReport)
                    reports.Add(
                        new Wire(
                            Wire.Text(
                                buffer.AsSpan(
                                    0,
                                    encoder.Encode(buffer, identity, scanner.Current.Header, scanner.Current)
                                )
                            )
                        )
                    );
            }
        }

        return reports;
    }
}
