using HiMtf.Engine.Core;
using HiMtf.Engine.Platform;
using HiMtf.Engine.Sessions;
using HiMtf.Engine.Translation;
using HiMtf.Journal.Storage;

namespace HiMtf.Engine.Connections;

/// <summary>Puts together the connection of a session that has been let in.</summary>
internal sealed class SessionConnectionFactory(
    VenueOptions options,
    EventRing ring,
    IFolder folder,
    ConnectionScheduler scheduler,
    MemberParser parser,
    IApplication application,
    AlertRaiser alerts,
    Action wakeSocketThread
)
{
    private readonly MessageEncoder _encoder = new(options.IdPrefix);

    public SessionConnection Create(SessionContext session, ILink link, Inbox inbox)
    {
        link.SetPaused(false);
        var replays = new ReplayContext(folder, options.Clock, options.IdPrefix, session.Identity, session.Index);
        var outbox = new Outbox(link, replays, _encoder, RunInBackground, alerts, options.Log);
        return new SessionConnection(session, link, inbox, outbox, parser, application, options, ring, scheduler);
    }

    private void RunInBackground(Action job) =>
        options.Background(() =>
        {
            job();
            wakeSocketThread();
        });
}
