using HiMtf.Engine.Records;
using HiMtf.Fix.Wire;
using HiMtf.Journal.Storage;

namespace HiMtf.Engine.Recovery;

/// <summary>Finds the time at which a journal stood, when nothing before the cut says.</summary>
internal sealed class FirstStamp : ILostRecordVisitor
{
    private Stamp? _found;

    /// <returns>The first time past the cut that passes its check; or else the host's.</returns>
    public static Stamp Past(IFolder folder, RepairPlan plan)
    {
        var search = new FirstStamp();
        LostFrames.Visit(folder, plan, search);
        long nowUs = TimeProvider.System.NowUs();
        return search._found ?? new Stamp(nowUs, nowUs, nowUs);
    }

    public void Visit(in JournalRecord record, bool isChecked)
    {
        if (isChecked && record.Kind == RecordKind.Stamp)
            _found ??= Stamp.Of(record);
    }

    public void VisitGap(long from, long to, string what) { }
}
