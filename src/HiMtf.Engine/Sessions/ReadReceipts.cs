using HiMtf.Engine.Translation;
using HiMtf.Fix;
using HiMtf.Fix.Wire;

namespace HiMtf.Engine.Sessions;

/// <summary>
/// Works out which reports a member has read on one connection. Neither a write nor TCP's confirmation shows that, as
/// the member's program may die first. Its answer to a later TestRequest does, and so does a completed Logout.
/// </summary>
internal sealed class ReadReceipts
{
    private const int MaxOpenQuestions = 16;

    // Oldest first. Each has the reports between the question before it and itself.
    private readonly List<(byte[] Id, ReportSet Reports)> _questions = [];

    /// <summary>The reports that have been queued since the last question.</summary>
    public ReportSet Unasked { get; private set; } = new();

    /// <summary>Our Logout has been queued, behind reports that are not yet known to have been read.</summary>
    public bool DependsOnLogout => IndexOf(LogoutId) >= 0 && _questions.Exists(question => !question.Reports.IsEmpty);

    // No TestRequest has an empty id.
    private static ReadOnlySpan<byte> LogoutId => [];

    /// <summary>Notes a message that has been queued and is no report.</summary>
    public void OnQueued(MsgType type, ReadOnlySpan<byte> fields)
    {
        if (type == MsgType.TestRequest)
            Ask(FieldCursor.Find(fields, Tag.TestReqID));
        else if (type == MsgType.Logout)
            Ask(LogoutId);
    }

    /// <returns>The reports that the answer shows to have been read.</returns>
    public ReportSet OnAnswer(ReadOnlySpan<byte> testReqId)
    {
        int count = IndexOf(testReqId) + 1;
        var read = new ReportSet(_questions.Take(count).SelectMany(question => question.Reports.Ranges));
        _questions.RemoveRange(0, count);
        return read;
    }

    /// <inheritdoc cref="OnAnswer"/>
    public ReportSet OnLogoutCompleted() => OnAnswer(LogoutId);

    public bool IsOpen(ReadOnlySpan<byte> testReqId) => IndexOf(testReqId) >= 0;

    private int IndexOf(ReadOnlySpan<byte> testReqId)
    {
        for (int index = 0; index < _questions.Count; index++)
        {
            if (testReqId.SequenceEqual(_questions[index].Id))
                return index;
        }

        return -1;
    }

    private void Ask(ReadOnlySpan<byte> id)
    {
        _questions.Add((id.ToArray(), Unasked));
        Unasked = new ReportSet();
        if (_questions.Count <= MaxOpenQuestions)
            return;

        // A later answer covers the reports of the question that is forgotten.
        _questions[1].Reports.UnionWith(_questions[0].Reports.Ranges);
        _questions.RemoveAt(0);
    }
}
