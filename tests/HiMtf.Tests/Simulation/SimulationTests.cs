using HiMtf.Journal.Storage;

namespace HiMtf.Tests;

public class SimulationTests
{
    /// <summary>HIMTF_SEEDS=1-20000 runs more seeds, and HIMTF_SEEDS=73-73 one that failed.</summary>
    [Fact]
    public void Members_and_the_journal_agree_whatever_fails()
    {
        int[] range = [.. (Environment.GetEnvironmentVariable("HIMTF_SEEDS") ?? "1-200").Split('-').Select(int.Parse)];
        HashSet<string> seen = [];
        List<string> failures = [];
        for (int seed = range[0]; seed <= range[1] && failures.Count < 10; seed++)
        {
            try
            {
                using var simulation = new Simulation(seed);
                seen.UnionWith(simulation.Run().SelectMany(KindsOf));
                seen.UnionWith(simulation.Changes.SelectMany(KindsOf));
            }
            catch (Exception e)
            {
                failures.Add($"Seed {seed} failed. Run it again with HIMTF_SEEDS={seed}-{seed}.\n{e}");
            }
        }

        Assert.True(failures.Count == 0, string.Join("\n\n", failures));
        if (range[1] - range[0] >= 199)
            Assert.Empty(
                new HashSet<string>
                {
                    "35=8|150=F|30=HCER",
                    "35=8|150=F|30=HMOD",
                    "35=8|150=F",
                    "35=8|150=C",
                    "35=8|150=5",
                    "35=8|150=H|30=HCER",
                    "35=9",
                    "35=AI",
                    "35=b",
                    "35=R",
                    "35=r",
                    "35=8|150=I",
                    "SPREAD",
                    "HALTED",
                    "Cancelled on disconnect",
                    "cancelled: HALTED",
                    "cancelled: SELF_TRADE",
                    "CAPACITY",
                    "35=B",
                    "35=8|150=H",
                    "STALE",
                    "DUPLICATE_ORDER",
                    "RISK_BLOCKED",
                    "cancelled: RISK_LIMIT",
                    "cancelled: PRICE_COLLAR",
                    "waits in a frozen book",
                    "waits in a grace period",
                }.Except(seen)
            );
    }

    [Fact]
    public void It_fails_without_the_fsync() => AssertSomeSeedFails(seed => new Simulation(seed, ignoresSync: true));

    [Fact]
    public void It_fails_if_reports_leave_before_the_journal_write() =>
        AssertSomeSeedFails(seed => new Simulation(seed, wrapJournal: journal => new EagerJournal(journal)));

    private static string[] KindsOf(Wire report) =>
        [
            report.Show(35, 150, 30),
            report.Code,
            report[58] ?? "",
            report[150] == "4" ? $"cancelled: {report[58]?.Split(':')[0]}" : "",
        ];

    private static string[] KindsOf(MadeChange change) =>
        [
            change.Preview.Cancelled.Frozen > 0 ? "waits in a frozen book" : "",
            change.Preview.Cancelled.InGrace > 0 ? "waits in a grace period" : "",
        ];

    // Only the loss of what was acknowledged counts, whether a member or the next start notices it.
    private static void AssertSomeSeedFails(Func<int, Simulation> create) =>
        Assert.Contains(Enumerable.Range(1, 200), seed =>
        {
            using var simulation = create(seed);
            var fault = Record.Exception(simulation.Run);
            string[] losses = ["used a number twice", "has lost a report"];
            return fault is JournalException
                || losses.Any(loss => fault?.Message.Contains(loss, StringComparison.Ordinal) == true);
        });

    private sealed class EagerJournal(IJournal journal) : IJournal
    {
        public long CommittedPosition => long.MaxValue;

        public void Append(Memory<byte> frame) => journal.Append(frame);

        public void Commit() => journal.Commit();

        public void Dispose() => journal.Dispose();
    }
}
