// Made by scripts/cldr.py from Unicode CLDR 49.
#pragma once

namespace lastmile {
// clang-format off

// Each language, with the region where it is most used.
inline constexpr char kHomeRegions[] =
    " "
    "aa-ET ab-GE ady-RU af-ZA agq-CM ak-GH am-ET an-ES ann-NG apc-SY ar-EG arn-CL ary-MA as-IN "
    "asa-TZ ast-ES az-AZ ba-RU bal-PK bas-CM be-BY bem-ZM bew-ID bez-TZ bg-BG bgc-IN bgn-PK "
    "bho-IN blo-BJ blt-VN bm-ML bn-BD bo-CN bqi-IR br-FR brh-PK brx-IN bs-BA bss-CM bua-RU byn-ER "
    "ca-ES cad-US cch-NG ccp-BD ce-RU ceb-PH cgg-UG cho-US chr-US cic-US ckb-IQ co-FR cop-EG "
    "cs-CZ csw-CA cu-RU cv-RU cy-GB da-DK dav-KE de-DE dje-NE doi-IN dsb-DE dua-CM dv-MV dyo-SN "
    "dz-BT ebu-KE ee-GH el-GR en-US eo-001 es-ES et-EE eu-ES ewo-CM fa-IR ff-SN fi-FI fil-PH "
    "fo-FO fr-FR frr-DE fur-IT fy-NL ga-IE gaa-GH gd-GB gez-ET gl-ES gn-PY gsw-CH gu-IN guz-KE "
    "gv-IM ha-NG haw-US he-IL hi-IN hnj-US hr-HR hrx-BR hsb-DE ht-HT hu-HU hy-AM ia-001 id-ID "
    "ie-EE ig-NG ii-CN io-001 is-IS isv-001 it-IT iu-CA ja-JP jbo-001 jgo-CM jmc-TZ jv-ID ka-GE "
    "kaa-UZ kab-DZ kaj-NG kam-KE kbd-RU kcg-NG kde-TZ kea-CV kek-GT ken-CM kgp-BR khq-ML ki-KE "
    "kk-KZ kkj-CM kl-GL kln-KE km-KH kn-IN ko-KR kok-IN kpe-LR ks-IN ksb-TZ ksf-CM ksh-DE ku-TR "
    "kw-GB kxv-IN ky-KG la-VA lag-TZ lb-LU lg-UG lij-IT lkt-US lld-IT lmo-IT ln-CD lo-LA lrc-IR "
    "lt-LT ltg-LV lu-CD luo-KE luy-KE lv-LV lzz-TR mai-IN mas-KE mdf-RU mer-KE mfe-MU mg-MG "
    "mgh-MZ mgo-CM mhn-IT mi-NZ mic-CA mk-MK ml-IN mn-MN mni-IN moh-CA mr-IN mrh-IN ms-MY mt-MT "
    "mua-CM mus-US mww-US my-MM myv-RU mzn-IR naq-NA nb-NO nd-ZW nds-DE ne-NP nl-NL nmg-CM nn-NO "
    "nnh-CM no-NO nqo-GN nr-ZA nso-ZA nus-SS nv-US ny-MW nyn-UG oc-FR oka-CA om-ET or-IN os-GE "
    "osa-US pa-IN pap-CW pcm-NG pi-GB pis-SB pl-PL pms-IT prg-PL ps-AF pt-BR qu-PE quc-GT raj-IN "
    "rhg-MM rif-MA rm-CH rn-BI ro-RO rof-TZ ru-RU rw-RW rwk-TZ sa-IN sah-RU saq-KE sat-IN sbp-TZ "
    "sc-IT scn-IT sd-PK sdh-IR se-NO seh-MZ ses-ML sg-CF sgs-LT shi-MA shn-MM si-LK sid-ET sk-SK "
    "skr-PK sl-SI sma-SE smj-SE smn-FI sms-FI sn-ZW so-SO sq-AL sr-RS ss-ZA ssy-ER st-ZA su-ID "
    "sus-GN suz-NP sv-SE sw-TZ syr-IQ szl-PL ta-IN te-IN teo-UG tg-TJ th-TH ti-ET tig-ER tk-TM "
    "tn-ZA to-TO tok-001 tpi-PG tr-TR trv-TW trw-PK ts-ZA tt-RU twq-NE tyv-RU tzm-MA ug-CN uk-UA "
    "ur-PK uz-UZ vai-LR ve-ZA vec-IT vi-VN vmw-MZ vo-001 vun-TZ wa-BE wae-CH wal-ET wbp-AU wo-SN "
    "xdq-RU xh-ZA xnr-IN xog-UG yav-CM yi-UA yo-NG yrl-BR yue-HK za-CN zgh-MA zh-CN zu-ZA ";

// Each region, with its most used language.
inline constexpr char kNativeLanguages[] =
    " "
    "AD-ca AE-ar AF-fa AL-sq AM-hy AO-pt AR-es AS-sm AT-de AW-nl AX-sv AZ-az BA-bs BD-bn BE-nl "
    "BF-fr BG-bg BH-ar BI-rn BJ-fr BL-fr BN-ms BO-es BQ-pap BR-pt BT-dz BV-no BY-ru CC-ms CD-fr "
    "CF-sg CG-fr CH-de CI-fr CL-es CM-fr CN-zh CO-es CR-es CU-es CV-pt CW-pap CY-el CZ-cs DE-de "
    "DJ-fr DK-da DO-es DZ-ar EA-es EC-es EE-et EG-ar EH-ar ER-ti ES-es ET-am FI-fi FO-fo FR-fr "
    "GA-fr GE-ka GF-fr GH-ak GL-kl GN-fr GP-fr GQ-es GR-el GT-es GW-pt HK-zh HN-es HR-hr HT-ht "
    "HU-hu IC-es ID-id IL-he IN-hi IQ-ar IR-fa IS-is IT-it JO-ar JP-ja KE-sw KG-ky KH-km KM-ar "
    "KP-ko KR-ko KW-ar KZ-ru LA-lo LB-ar LI-de LK-si LS-st LT-lt LU-fr LV-lv LY-ar MA-ar MC-fr "
    "MD-ro ME-sr MF-fr MG-mg MK-mk ML-bm MM-my MN-mn MO-zh MQ-fr MR-ar MT-mt MU-fr MV-dv MX-es "
    "MY-ms MZ-pt NA-af NC-fr NE-ha NI-es NL-nl NO-nb NP-ne OM-ar PA-es PE-es PF-fr PG-tpi PH-fil "
    "PK-ur PL-pl PM-fr PR-es PS-ar PT-pt PW-pau PY-gn QA-ar RE-fr RO-ro RS-sr RU-ru RW-rw SA-ar "
    "SC-fr SD-ar SE-sv SI-sl SJ-nb SK-sk SM-it SN-wo SO-so SR-nl SS-ar ST-pt SV-es SY-ar TD-ar "
    "TF-fr TG-fr TH-th TJ-tg TK-tkl TL-pt TM-tk TN-ar TO-to TR-tr TV-tvl TW-zh TZ-sw UA-uk UG-sw "
    "UY-es UZ-uz VA-it VE-es VN-vi VU-bi WF-fr WS-sm XK-sq YE-ar YT-fr ZW-sn ";

// These have a decimal comma.
inline constexpr char kCommaLocales[] =
    " "
    "ady ady-JO ady-RU ady-TR af af-NA af-ZA agq agq-CM ar-DZ ar-LB ar-LY ar-MA ar-MR ar-TN ast "
    "ast-ES az ba ba-RU bas bas-CM be be-BY bg bg-BG blo blo-BJ br br-FR bs bs-BA bua bua-RU ca "
    "ca-AD ca-ES ca-FR ca-IT cs cs-CZ cv cv-RU da da-DK da-GL de de-AT de-BE de-DE de-IT de-LU "
    "dsb dsb-DE dua dua-CM dyo dyo-SN el el-CY el-GR en-AT en-BE en-CZ en-DE en-DK en-EE en-ES "
    "en-FI en-FR en-GE en-HU en-ID en-IT en-LT en-LV en-NL en-NO en-PL en-PT en-RO en-SE en-SI "
    "en-SK en-UA en-ZA eo eo-001 es es-AR es-BO es-CL es-CO es-CR es-EA es-EC es-ES es-GQ es-IC "
    "es-PH es-PY es-UY es-VE et et-EE eu eu-ES ewo ewo-CM ff ff-BF ff-CM ff-GH ff-GM ff-LR ff-MR "
    "ff-NE ff-SL ff-SN fi fi-FI fo fo-DK fo-FO fr fr-BE fr-BF fr-BI fr-BJ fr-BL fr-CA fr-CD fr-CF "
    "fr-CG fr-CH fr-CI fr-CM fr-DJ fr-DZ fr-FR fr-GA fr-GF fr-GN fr-GP fr-GQ fr-HT fr-KM fr-LU "
    "fr-MA fr-MC fr-MF fr-MG fr-ML fr-MQ fr-MR fr-MU fr-NC fr-NE fr-PF fr-PM fr-RE fr-SC fr-SN "
    "fr-SY fr-TD fr-TG fr-TN fr-VU fr-WF fr-YT fy fy-NL gl gl-ES hr hr-BA hr-HR hsb hsb-DE ht "
    "ht-HT hu hu-HU hy hy-AM ia ia-001 id id-ID ie ie-EE is is-IS it it-IT it-SM it-VA jgo jgo-CM "
    "jv jv-ID ka ka-GE kab kab-DZ kbd kbd-RU kbd-TR kea kea-CV kgp kgp-BR kk kk-KZ kkj kkj-CM kl "
    "kl-GL ksf ksf-CM ku ku-IQ ku-SY ku-TR ky ky-KG lb lb-LU lij lij-IT lld lld-IT ln ln-AO ln-CD "
    "ln-CF ln-CG lo lo-LA lt lt-LT lu lu-CD lv lv-LV mgh mgh-MZ mk mk-MK ms-BN ms-ID mua mua-CM "
    "nb nb-NO nb-SJ nl nl-AW nl-BE nl-BQ nl-CW nl-NL nl-SR nl-SX nmg nmg-CM nn nn-NO nnh nnh-CM "
    "no nr nr-ZA pl pl-PL pms pms-IT ps ps-AF ps-PK pt pt-AO pt-BR pt-CH pt-CV pt-GQ pt-GW pt-LU "
    "pt-MO pt-MZ pt-PT pt-ST pt-TL qu-BO rm rm-CH rn rn-BI ro ro-MD ro-RO ru ru-BY ru-KG ru-KZ "
    "ru-MD ru-RU ru-UA rw rw-RW sah sah-RU sc sc-IT scn scn-IT se se-FI se-NO se-SE seh seh-MZ sg "
    "sg-CF shi shi-MA sk sk-SK sl sl-SI smn smn-FI sq sq-AL sq-MK sq-XK sr sr-BA sr-ME sr-RS "
    "sr-XK ss ss-SZ ss-ZA su su-ID sv sv-AX sv-FI sv-SE sw-CD tg tg-TJ tk tk-TM tok tok-001 tr "
    "tr-CY tr-TR ts ts-ZA tt tt-RU tzm tzm-MA uk uk-UA uz uz-AF uz-UZ ve ve-ZA vec vec-IT vi "
    "vi-VN wo wo-SN yav yav-CM yrl yrl-BR yrl-CO yrl-VE zgh zgh-MA ";

// These have none.
inline constexpr char kPointLocales[] =
    " "
    "aa aa-DJ aa-ER aa-ET ab ab-GE ak ak-GH am am-ET an an-ES ann ann-NG apc apc-SY ar ar-001 "
    "ar-AE ar-BH ar-DJ ar-EG ar-EH ar-ER ar-IL ar-IQ ar-JO ar-KM ar-KW ar-OM ar-PS ar-QA ar-SA "
    "ar-SD ar-SO ar-SS ar-SY ar-TD ar-YE arn arn-CL ary ary-MA as as-IN asa asa-TZ az-AZ az-IQ "
    "az-IR az-TR bal bal-PK bem bem-ZM bew bew-ID bez bez-TZ bgc bgc-IN bgn bgn-AE bgn-AF bgn-IR "
    "bgn-OM bgn-PK bho bho-IN blt blt-VN bm bm-ML bn bn-BD bn-IN bo bo-CN bo-IN bqi bqi-IR brh "
    "brh-PK brx brx-IN bss bss-CM byn byn-ER cad cad-US cch cch-NG ccp ccp-BD ccp-IN ce ce-RU ceb "
    "ceb-PH cgg cgg-UG cho cho-US chr chr-US cic cic-US ckb ckb-IQ ckb-IR co co-FR cop cop-EG csw "
    "csw-CA cu cu-RU cy cy-GB dav dav-KE de-CH de-LI dje dje-NE doi doi-IN dv dv-MV dz dz-BT ebu "
    "ebu-KE ee ee-GH ee-TG en en-001 en-150 en-AE en-AG en-AI en-AS en-AU en-BB en-BI en-BM en-BS "
    "en-BW en-BZ en-CA en-CC en-CH en-CK en-CM en-CX en-CY en-DG en-DM en-ER en-FJ en-FK en-FM "
    "en-GB en-GD en-GG en-GH en-GI en-GM en-GS en-GU en-GY en-HK en-IE en-IL en-IM en-IN en-IO "
    "en-JE en-JM en-JP en-KE en-KI en-KN en-KY en-LC en-LR en-LS en-MG en-MH en-MO en-MP en-MS "
    "en-MT en-MU en-MV en-MW en-MY en-NA en-NF en-NG en-NR en-NU en-NZ en-PG en-PH en-PK en-PN "
    "en-PR en-PW en-RW en-SB en-SC en-SD en-SG en-SH en-SL en-SS en-SX en-SZ en-TC en-TK en-TO "
    "en-TT en-TV en-TZ en-UG en-UM en-US en-VC en-VG en-VI en-VU en-WS en-ZM en-ZW es-419 es-BR "
    "es-BZ es-CU es-DO es-GT es-HN es-MX es-NI es-PA es-PE es-PR es-SV es-US fa fa-AF fa-IR ff-GN "
    "ff-GW ff-NG fil fil-PH fr-RW frr frr-DE fur fur-IT ga ga-GB ga-IE gaa gaa-GH gd gd-GB gez "
    "gez-ER gez-ET gn gn-PY gsw gsw-CH gsw-FR gsw-LI gu gu-IN guz guz-KE gv gv-IM ha ha-GH ha-NE "
    "ha-NG ha-SD haw haw-US he he-IL hi hi-IN hnj hnj-US hrx hrx-BR ig ig-NG ii ii-CN io io-001 "
    "isv isv-001 it-CH iu iu-CA ja ja-JP jbo jbo-001 jmc jmc-TZ kaa kaa-UZ kaj kaj-NG kam kam-KE "
    "kcg kcg-NG kde kde-TZ kek kek-GT ken ken-CM khq khq-ML ki ki-KE kk-CN kln kln-KE km km-KH kn "
    "kn-IN ko ko-CN ko-KP ko-KR kok kok-IN kpe kpe-GN kpe-LR ks ks-IN ksb ksb-TZ ksh ksh-DE ku-IR "
    "kw kw-GB kxv kxv-IN la la-VA lag lag-TZ lg lg-UG lkt lkt-US lmo lmo-IT lrc lrc-IQ lrc-IR ltg "
    "ltg-LV luo luo-KE luy luy-KE lzz lzz-TR mai mai-IN mas mas-KE mas-TZ mdf mdf-RU mer mer-KE "
    "mfe mfe-MU mg mg-MG mgo mgo-CM mhn mhn-IT mi mi-NZ mic mic-CA ml ml-IN mn mn-CN mn-MN mni "
    "mni-IN moh moh-CA mr mr-IN mrh mrh-IN mrh-MM ms ms-MY ms-SG mt mt-MT mus mus-US mww mww-US "
    "my my-MM myv myv-RU mzn mzn-IR naq naq-NA nd nd-ZW nds nds-DE nds-NL ne ne-IN ne-NP nqo "
    "nqo-GN nso nso-ZA nus nus-SS nv nv-US ny ny-MW nyn nyn-UG oc oc-ES oc-FR oka oka-CA oka-US "
    "om om-ET om-KE or or-IN os os-GE os-RU osa osa-US pa pa-IN pa-PK pap pap-AW pap-CW pcm "
    "pcm-NG pi pi-GB pis pis-SB prg prg-PL qu qu-EC qu-PE quc quc-GT raj raj-IN rhg rhg-BD rhg-MM "
    "rif rif-MA rof rof-TZ rwk rwk-TZ sa sa-IN saq saq-KE sat sat-IN sbp sbp-TZ sd sd-IN sd-PK "
    "sdh sdh-IQ sdh-IR ses ses-ML sgs sgs-LT shn shn-MM shn-TH si si-LK sid sid-ET skr skr-PK sma "
    "sma-NO sma-SE smj smj-NO smj-SE sms sms-FI sn sn-ZW so so-DJ so-ET so-KE so-SO ssy ssy-ER st "
    "st-LS st-ZA sus sus-GN sus-SL suz suz-NP sw sw-KE sw-TZ sw-UG syr syr-IQ syr-SY szl szl-PL "
    "ta ta-IN ta-LK ta-MY ta-SG te te-IN teo teo-KE teo-UG th th-TH ti ti-ER ti-ET tig tig-ER tn "
    "tn-BW tn-ZA to to-TO tpi tpi-PG trv trv-TW trw trw-PK twq twq-NE tyv tyv-RU ug ug-CN ur "
    "ur-IN ur-PK vai vai-LR vmw vmw-MZ vo vo-001 vun vun-TZ wa wa-BE wae wae-CH wal wal-ET wbp "
    "wbp-AU xdq xdq-RU xh xh-ZA xnr xnr-IN xog xog-UG yi yi-UA yo yo-BJ yo-NG yue yue-CN yue-HK "
    "yue-MO za za-CN zh zh-CN zh-HK zh-MO zh-MY zh-SG zh-TW zu zu-ZA ";

// clang-format on
}  // namespace lastmile
